#include "core/coding/table_coder.h"

#include <utility>

#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"

namespace infine {

TableCoder::TableCoder(const std::vector<bool>& keep_dictionary, double expected_rows) {
    columns_.reserve(keep_dictionary.size());
    for (const bool keep : keep_dictionary) {
        columns_.emplace_back(keep, expected_rows, keep_dictionary.size());
        table_.columns.push_back(columns_.back().column());
    }
}

void TableCoder::append(std::span<ValueBatch> batches, std::size_t rows) {
    count_rows(rows);
    for (std::size_t index = 0; index < batches.size(); ++index) {
        columns_[index].append(batches[index], rows);
    }
}

void TableCoder::count_rows(std::size_t rows) {
    check_for_interrupts();
    if (table_.rows + rows > kMaxRowsPerStep) {
        throw LimitExceeded(Limit::kRowsPerStep);
    }
    table_.rows += rows;
}

CodedTable TableCoder::finish() && {
    for (ColumnCoder& column : columns_) {
        column.finish_dictionary();
        check_for_interrupts();
    }
    for (ColumnCoder& column : columns_) {
        column.release_spare_room();
    }
    return std::move(table_);
}

}  // namespace infine
