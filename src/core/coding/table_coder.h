#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/coding/dictionary.h"
#include "core/coding/value_batch.h"

namespace infine {

// Builds a coded table from batches of values. It calls nothing outside the core.
class TableCoder {
  public:
    // `keep_dictionary` has an element for each column. `expected_rows` is only a hint.
    TableCoder(std::vector<bool> keep_dictionary, double expected_rows);

    // Codes the first rows of one batch for each column, and clears the batches.
    void append(std::span<ValueBatch> batches, std::size_t rows);

    // The rows so far, without dictionaries.
    const CodedTable& table() const { return table_; }

    CodedTable finish() &&;

  private:
    void make_room(std::size_t rows);
    void set_capacity(std::size_t rows);

    std::vector<bool> keep_dictionary_;
    std::vector<std::shared_ptr<Dictionary>> dictionaries_;
    CodedTable table_;
    std::size_t expected_rows_;
    std::size_t capacity_ = 0;
};

}  // namespace infine
