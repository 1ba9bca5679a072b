#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "core/coding/value_batch.h"
#include "pg/backend/postgres.h"
#include "pg/values/generic_writer.h"
#include "pg/values/row_block.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

// Copies rows of datums into one batch for each column, in forms that are the same exactly when
// GROUP BY finds the values equal.
class RowWriter {
  public:
    // For the first `count` columns. It may be used for as long as the current context lives.
    RowWriter(TupleDesc columns, std::size_t count);

    // Returns about how many bytes that took. It may raise an error.
    std::size_t write(const Datum* values, const bool* nulls, std::span<ValueBatch> batches,
                      std::size_t row);

    // The same for `count` rows of a block, from `begin`.
    std::size_t write(const RowBlock& block, std::size_t begin, std::size_t count,
                      std::span<ValueBatch> batches, std::size_t row);

  private:
    std::size_t write_value(Coding coding, std::size_t column, Datum value, ValueBatch& batch,
                            std::size_t row);
    std::size_t write_with_scratch(std::size_t column, Datum value, ValueBatch& batch,
                                   std::size_t row);

    std::vector<Coding> codings_;
    // Null for the columns that are coded directly.
    std::vector<std::unique_ptr<GenericWriter>> generic_writers_;
    MemoryContext scratch_;
};

}  // namespace infine::pg
