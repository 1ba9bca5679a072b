#pragma once

#include <functional>

#include "core/search/batch.h"
#include "core/search/packing.h"

namespace infine {

// Tests many given dependencies on one relation: one at a time at first, and then in passes.
class BatchTester {
  public:
    // Fills in a left side, which comes empty, and returns its right side.
    using Describe = std::function<ColumnId(std::uint32_t index, ColumnList& lhs)>;

    // No dependency will have another column.
    BatchTester(Workspace& workspace, const Relation& relation, ColumnList columns);

    // Those that hold, or that the relation assumes to.
    Batch holding(const Batch& batch, const Describe& describe);

  private:
    void prove(const PackedRows& rows, std::span<const std::uint32_t> batch,
               const Describe& describe, Batch& holding);

    Workspace& workspace_;
    const Relation& relation_;
    ColumnList columns_;
    Packing packing_;
};

}  // namespace infine
