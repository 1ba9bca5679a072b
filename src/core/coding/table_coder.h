#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/coding/column_coder.h"
#include "core/coding/value_batch.h"

namespace infine {

// Builds a coded table from batches of values. It calls nothing outside the core.
class TableCoder {
  public:
    // `keep_dictionary` has an element for each column. `expected_rows` is only a hint.
    TableCoder(const std::vector<bool>& keep_dictionary, double expected_rows);

    // Codes the first rows of one batch for each column, and clears the batches.
    void append(std::span<ValueBatch> batches, std::size_t rows);

    // The two halves of append(), for a caller that codes the columns at different times.
    void count_rows(std::size_t rows);
    ColumnCoder& column(std::size_t index) { return columns_[index]; }

    // The rows so far, without dictionaries.
    const CodedTable& table() const { return table_; }

    CodedTable finish() &&;

  private:
    std::vector<ColumnCoder> columns_;
    CodedTable table_;
};

}  // namespace infine
