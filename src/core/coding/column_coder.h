#pragma once

#include <cstddef>
#include <memory>

#include "core/coding/coded_table.h"
#include "core/coding/dictionary.h"
#include "core/coding/value_batch.h"

namespace infine {

// Builds one coded column from batches of values. Two coders share nothing.
class ColumnCoder {
  public:
    // `expected_rows` is only a hint. The table's `column_count` columns share the memory budget.
    ColumnCoder(bool keep_dictionary, double expected_rows, std::size_t column_count);

    // Codes the first rows of the batch, and clears it.
    void append(ValueBatch& batch, std::size_t rows);

    const std::shared_ptr<CodedColumn>& column() const { return column_; }

    // Gives the dictionary to the column, or frees it.
    void finish_dictionary();
    void release_spare_room();

  private:
    std::size_t capacity_for(std::size_t rows) const;

    std::shared_ptr<CodedColumn> column_ = std::make_shared<CodedColumn>();
    std::shared_ptr<Dictionary> dictionary_ = std::make_shared<Dictionary>();
    bool keep_dictionary_;
    std::size_t expected_rows_;
    std::size_t column_count_;
};

}  // namespace infine
