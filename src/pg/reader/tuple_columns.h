#pragma once

#include <cstddef>
#include <span>

#include "pg/values/row_block.h"

namespace infine::pg {

// Takes some columns out of heap tuples. Where a value starts depends on the one before it, so
// going through many rows a column at a time lets the processor overlap them.
// It lives in the current memory context, has no destructor, and may raise an error.
class TupleColumns {
  public:
    // `wanted` has the numbers of distinct user columns, and 0 for each one that the caller fills.
    TupleColumns(TupleDesc table, List* wanted);

    // For up to RowBlock::kMaxRows tuples. The values point into them, and last until the next
    // call.
    RowBlock extract(std::span<const HeapTupleHeader> tuples);

    RowBlock::Column& column(std::size_t index) { return columns_[index]; }

    struct Attribute;

  private:
    // Up to the last one that is wanted.
    Attribute* attributes_ = nullptr;
    int attribute_count_ = 0;
    // One for each of `wanted`, and one more that takes the values which are only stepped over.
    RowBlock::Column* columns_ = nullptr;
};

}  // namespace infine::pg
