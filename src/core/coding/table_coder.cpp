#include "core/coding/table_coder.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/runtime/checkpoint.h"
#include "core/runtime/errors.h"

namespace infine {
namespace {

// An estimate is often a little low, and one row too many would copy every column.
constexpr double kEstimateMargin = 1.05;
// An estimate can also be far too high, so it is trusted only this far beyond the rows seen.
constexpr std::size_t kMaxLeap = 16;

void reallocate(Vec<Code>& codes, std::size_t capacity) {
    constexpr std::size_t kBlock = 16 * Pacer::kInterval;
    Vec<Code> moved;
    moved.reserve(capacity);
    while (moved.size() < codes.size()) {
        checkpoint();
        const Code* block = codes.data() + moved.size();
        moved.insert(moved.end(), block, block + std::min(kBlock, codes.size() - moved.size()));
    }
    codes.swap(moved);
}

}  // namespace

TableCoder::TableCoder(std::vector<bool> keep_dictionary, double expected_rows)
    : keep_dictionary_(std::move(keep_dictionary)),
      expected_rows_(static_cast<std::size_t>(
          std::min(expected_rows * kEstimateMargin, static_cast<double>(kMaxRowsPerStep)))) {
    for (std::size_t column = 0; column < keep_dictionary_.size(); ++column) {
        dictionaries_.push_back(std::make_shared<Dictionary>());
        table_.columns.push_back(std::make_shared<CodedColumn>());
    }
}

void TableCoder::append(std::span<ValueBatch> batches, std::size_t rows) {
    checkpoint();
    make_room(table_.rows + rows);
    std::array<Code, kBatchRows> buffer;
    const std::span codes(buffer.data(), rows);
    for (std::size_t index = 0; index < batches.size(); ++index) {
        dictionaries_[index]->encode(batches[index], codes);
        batches[index].clear();

        CodedColumn& column = *table_.columns[index];
        column.codes.resize(table_.rows + rows);
        std::ranges::copy(codes, column.codes.data() + table_.rows);
        column.code_limit = dictionaries_[index]->code_limit();
        column.has_nulls = column.has_nulls || std::ranges::find(codes, kNullCode) != codes.end();
    }
    table_.rows += rows;
}

CodedTable TableCoder::finish() && {
    for (std::size_t index = 0; index < dictionaries_.size(); ++index) {
        if (keep_dictionary_[index]) {
            table_.columns[index]->dictionary = dictionaries_[index];
        }
        dictionaries_[index].reset();
        checkpoint();
    }
    const bool is_wasteful = capacity_ - table_.rows > table_.rows / 8;
    if (is_wasteful && 2 * table_.rows * sizeof(Code) < memory_available()) {
        set_capacity(table_.rows);
    }
    return std::move(table_);
}

void TableCoder::make_room(std::size_t rows) {
    if (rows > kMaxRowsPerStep) {
        throw LimitExceeded(Limit::kRowsPerStep);
    }
    if (rows <= capacity_ || table_.columns.empty()) {
        capacity_ = std::max(capacity_, rows);
        return;
    }
    const bool nears_estimate = rows <= expected_rows_ && expected_rows_ <= kMaxLeap * rows;
    const std::size_t wanted = nears_estimate ? expected_rows_ : 2 * rows;
    // Near the budget, room that may never be used must not be what exceeds it.
    const std::size_t affordable = memory_available() / 2 / (table_.columns.size() * sizeof(Code));
    set_capacity(std::min(wanted, rows + std::max(affordable, rows / 16)));
}

void TableCoder::set_capacity(std::size_t rows) {
    for (const auto& column : table_.columns) {
        reallocate(column->codes, rows);
    }
    capacity_ = rows;
}

}  // namespace infine
