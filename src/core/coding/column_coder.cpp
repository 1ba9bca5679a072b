#include "core/coding/column_coder.h"

#include <algorithm>
#include <span>

#include "core/runtime/checkpoint.h"

namespace infine {
namespace {

// An estimate is often a little low, and one row too many would copy every column.
constexpr double kEstimateMargin = 1.05;
// An estimate can also be far too high, so it is trusted only this far beyond the rows seen.
constexpr std::size_t kMaxLeap = 64;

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
    Vec<Code>& codes = column_->codes;
    const std::size_t total = codes.size() + rows;
    make_room(total);
    codes.resize(total);
    dictionary_->encode(batch, std::span(codes).last(rows));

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
    Vec<Code>& codes = column_->codes;
    const bool is_wasteful = codes.capacity() - codes.size() > codes.size() / 8;
    if (is_wasteful && 2 * codes.size() * sizeof(Code) < memory_available()) {
        reallocate(codes, codes.size());
    }
}

void ColumnCoder::make_room(std::size_t rows) {
    if (rows <= column_->codes.capacity()) {
        return;
    }
    const bool nears_estimate = rows <= expected_rows_ && expected_rows_ <= kMaxLeap * rows;
    const std::size_t wanted = nears_estimate ? expected_rows_ : 2 * rows;
    // Near the budget, room that may never be used must not be what exceeds it.
    const std::size_t affordable = memory_available() / 2 / (column_count_ * sizeof(Code));
    reallocate(column_->codes, std::min(wanted, rows + std::max(affordable, rows / 16)));
}

}  // namespace infine
