#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "core/coding/table_coder.h"
#include "core/model/options.h"
#include "core/source/source.h"
#include "pg/reader/statement.h"
#include "pg/values/exact_values.h"
#include "pg/values/row_writer.h"

namespace infine::pg {

// A CodingSink dictionary-encodes a statement's rows into a CodedTable, one batch at a time.
class CodingSink final : public BlockSink {
  public:
    // If `exact` is given, finish() adds the exact values of the columns to it.
    CodingSink(const ReadRequest& request, Progress& progress, ExactColumns* exact = nullptr);

    void begin(TupleDesc columns, double expected_rows) override;
    bool accept(TupleTableSlot* row) override;
    bool accept_block(const RowBlock& block) override;

    CodedTable finish() &&;

  private:
    // Returns whether more rows are wanted.
    bool count_written(std::size_t rows);
    void code_batch();
    void take_batches();
    bool wants_more();

    const ReadRequest& request_;
    Progress& progress_;
    ExactColumns* exact_;
    // The coder's batches for the exact values follow its batches for the requested columns.
    std::span<ValueBatch> batches_;
    std::span<ValueBatch> exact_batches_;
    std::size_t rows_ = 0;
    std::size_t batch_rows_ = 0;
    std::size_t batch_bytes_ = 0;
    std::size_t rows_at_next_check_;
    std::optional<RowWriter> writer_;
    ExactWriter exact_writer_;
    std::optional<CodingPipeline> coder_;
};

}  // namespace infine::pg
