#include "core/coding/column_coder.h"

#include <algorithm>
#include <span>

namespace infine {
namespace {

// An estimate is often a little low, and one row too many would copy every column.
constexpr double kEstimateMargin = 1.05;
// An estimate can also be far too high, so it is trusted only this far beyond the rows seen.
constexpr std::size_t kMaxLeap = 64;

}  // namespace

ColumnCoder::ColumnCoder(bool keep_dictionary, double expected_rows, std::size_t column_count)
    : keep_dictionary_(keep_dictionary),
      expected_rows_(static_cast<std::size_t>(
          std::min(expected_rows * kEstimateMargin, static_cast<double>(kMaxRowsPerStep)))),
      column_count_(column_count) {
    dictionary_->expect(std::min(expected_rows_, kBatchRows));
}

void ColumnCoder::append(ValueBatch& batch, std::size_t rows) {
    if (rows == 0) {
        return;
    }
    std::array<Code, kBatchRows> buffer;
    const std::span<Code> codes(buffer.data(), rows);
    dictionary_->encode(batch, codes);
    const std::size_t total = column_->codes.size() + rows;
    column_->codes.reserve(capacity_for(total), dictionary_->code_limit());
    column_->codes.append(codes);

    // New values are taken to keep coming as they did in this batch.
    const std::size_t limit = dictionary_->code_limit();
    const std::size_t rows_to_come = expected_rows_ - std::min(expected_rows_, total);
    dictionary_->expect(limit + (limit - column_->code_limit) * rows_to_come / rows);

    column_->code_limit = dictionary_->code_limit();
    column_->has_nulls = column_->has_nulls || batch.has_nulls();
    batch.clear();
}

void ColumnCoder::finish_dictionary() {
    if (keep_dictionary_) {
        column_->dictionary = dictionary_;
    }
    dictionary_.reset();
}

void ColumnCoder::release_spare_room() {
    Codes& codes = column_->codes;
    const bool is_wasteful = codes.capacity() - codes.size() > codes.size() / 8;
    if (is_wasteful && 2 * codes.size() * sizeof(Code) < memory_available()) {
        codes.reserve(codes.size(), column_->code_limit);
    }
}

std::size_t ColumnCoder::capacity_for(std::size_t rows) const {
    if (rows <= column_->codes.capacity()) {
        return column_->codes.capacity();
    }
    const bool nears_estimate = rows <= expected_rows_ && expected_rows_ <= kMaxLeap * rows;
    const std::size_t wanted = nears_estimate ? expected_rows_ : 2 * rows;
    // Near the budget, room that may never be used must not be what exceeds it.
    const std::size_t affordable = memory_available() / 2 / (column_count_ * sizeof(Code));
    return std::min(wanted, rows + std::max(affordable, rows / 16));
}

}  // namespace infine
