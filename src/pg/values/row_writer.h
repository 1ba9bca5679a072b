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

// A RowWriter copies rows of datums into one batch for each column. Two values get the same word or
// bytes exactly when GROUP BY finds them equal.
class RowWriter {
  public:
    // The writer covers the first `count` columns. It must not outlive the current memory context.
    RowWriter(TupleDesc columns, std::size_t count);

    // Writes one row, and returns about how many bytes it took. The call may raise an error.
    std::size_t write(const Datum* values, const bool* nulls, std::span<ValueBatch> batches,
                      std::size_t row);

    // Writes `count` rows of a block, starting at `begin`, and returns about how many bytes.
    std::size_t write(const RowBlock& block, std::size_t begin, std::size_t count,
                      std::span<ValueBatch> batches, std::size_t row);

  private:
    std::size_t write_value(Coding coding, std::size_t column, Datum value, ValueBatch& batch,
                            std::size_t row);
    std::size_t write_with_scratch(std::size_t column, Datum value, ValueBatch& batch,
                                   std::size_t row);

    std::vector<Coding> codings_;
    // The entry of a column that is coded directly is null.
    std::vector<std::unique_ptr<GenericWriter>> generic_writers_;
    MemoryContext scratch_;
};

}  // namespace infine::pg
