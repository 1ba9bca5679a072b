// This file turns a stream of value batches into a CodedTable.
//
// A ColumnCoder passes one column's batches through its dictionary and appends the codes. A
// TableCoder has a ColumnCoder for each column. A CodingPipeline runs the TableCoder on the
// caller's thread until the table has proved large, and then queues the batches in a BatchRing,
// where a worker codes them while the caller reads on.
//
// A thread takes one column at a time, through all queued batches in row order, so the codes do not
// depend on which thread assigns them. The time is linear in the number of values.
#include "core/coding/table_coder.h"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <span>
#include <utility>

#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

// The row estimate gets a margin, because one row beyond a column's capacity copies the column.
constexpr double kEstimateMargin = 1.05;
// An estimate can also be far too high, so it is trusted only up to this multiple of the rows seen.
constexpr std::size_t kMaxGrowthFactor = 64;

}  // namespace

ColumnCoder::ColumnCoder(bool keep_dictionary, double expected_rows, std::size_t column_count)
    : keep_dictionary_(keep_dictionary),
      expected_rows_(static_cast<std::size_t>(
          std::min(expected_rows * kEstimateMargin, static_cast<double>(kMaxRowsPerStep)))),
      column_count_(column_count) {
    dictionary_->expect(std::min(expected_rows_, kBatchRows));
}

void ColumnCoder::append(ValueBatch& batch, std::size_t rows) {
    assert(rows <= kBatchRows);
    if (rows == 0) {
        return;
    }
    std::array<Code, kBatchRows> buffer;
    const std::span<Code> codes(buffer.data(), rows);
    dictionary_->encode(batch, codes);
    const std::size_t total = column_->codes.size() + rows;
    column_->codes.reserve(capacity_for(total), dictionary_->code_limit());
    column_->codes.append(codes);

    // The final number of distinct values is extrapolated from this batch's rate of new values.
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
    const bool nears_estimate = rows <= expected_rows_ && expected_rows_ <= kMaxGrowthFactor * rows;
    const std::size_t wanted = nears_estimate ? expected_rows_ : 2 * rows;
    // Near the budget, less spare capacity is reserved, so that unused capacity cannot exceed the
    // budget.
    const std::size_t affordable = memory_available() / 2 / (column_count_ * sizeof(Code));
    return std::min(wanted, rows + std::max(affordable, rows / 16));
}

TableCoder::TableCoder(const std::vector<bool>& keep_dictionary, double expected_rows) {
    columns_.reserve(keep_dictionary.size());
    for (const bool keep : keep_dictionary) {
        columns_.emplace_back(keep, expected_rows, keep_dictionary.size());
        table_.columns.push_back(columns_.back().column());
    }
}

void TableCoder::append(std::span<ValueBatch> batches, std::size_t rows) {
    assert(batches.size() == columns_.size());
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

namespace {

constexpr std::chrono::milliseconds kInterruptPollInterval{2};

}  // namespace

BatchRing::BatchRing(TableCoder& coder, std::size_t set_count)
    : coder_(coder),
      sets_(set_count),
      cursors_(coder.table().columns.size()),
      worker_([this] { work(); }) {}

BatchRing::~BatchRing() {
    const Lock lock(mutex_);
    is_closing_ = true;
    has_work_.notify_one();
}

void BatchRing::push(Vec<ValueBatch>& batches, std::size_t rows) {
    code_until_backlog(sets_.size() - 1);
    Set& set = sets_[sets_pushed_ % sets_.size()];
    set.batches.resize(batches.size());
    set.batches.swap(batches);
    set.rows = rows;

    Lock lock(mutex_);
    ++sets_pushed_;
    const bool is_worth_waking = 2 * sets_waiting() >= sets_.size();
    lock.unlock();
    if (is_worth_waking) {
        has_work_.notify_one();
    }
}

void BatchRing::work() {
    Lock lock(mutex_);
    while (!is_closing_) {
        if (const std::optional<std::size_t> column = column_to_take()) {
            code_column(*column, lock);
            has_progressed_.notify_one();
        } else {
            has_work_.wait(lock);
        }
    }
}

void BatchRing::code_until_backlog(std::size_t sets) {
    Lock lock(mutex_);
    while (sets_waiting() > sets) {
        has_work_.notify_one();
        if (const std::optional<std::size_t> column = column_to_take()) {
            code_column(*column, lock);
            continue;
        }
        has_progressed_.wait_for(lock, kInterruptPollInterval);
        lock.unlock();
        check_for_interrupts();
        // A column on which the worker failed stays taken, so this loop always reaches the failure.
        if (worker_.has_failed()) {
            worker_.finish();
        }
        lock.lock();
    }
}

std::size_t BatchRing::sets_waiting() const {
    return sets_pushed_ - std::ranges::min(cursors_, {}, &Cursor::sets_coded).sets_coded;
}

std::optional<std::size_t> BatchRing::column_to_take() const {
    std::optional<std::size_t> furthest_behind;
    std::size_t fewest_coded = sets_pushed_;
    for (std::size_t column = 0; column < cursors_.size(); ++column) {
        if (!cursors_[column].is_taken && cursors_[column].sets_coded < fewest_coded) {
            furthest_behind = column;
            fewest_coded = cursors_[column].sets_coded;
        }
    }
    return furthest_behind;
}

void BatchRing::code_column(std::size_t column, Lock& lock) {
    const std::size_t begin = cursors_[column].sets_coded;
    const std::size_t end = sets_pushed_;
    assert(!cursors_[column].is_taken && begin < end);
    cursors_[column].is_taken = true;
    lock.unlock();
    for (std::size_t index = begin; index < end; ++index) {
        check_for_interrupts();
        Set& set = sets_[index % sets_.size()];
        coder_.column(column).append(set.batches[column], set.rows);
    }
    lock.lock();
    cursors_[column] = {.sets_coded = end, .is_taken = false};
}

namespace {

// This many values take about a millisecond to code, several times the cost of starting a thread.
constexpr std::size_t kValuesBeforeWorker = std::size_t{1} << 17;
constexpr std::size_t kBytesPerValue = 16;

// The ring should stay in the cache, and yet be long enough that the worker is seldom woken.
constexpr std::size_t kRingBytes = std::size_t{2} << 20;
constexpr std::size_t kFewestSets = 4;
constexpr std::size_t kMostSets = 32;
// The worker needs this much free memory, so that queued batches never cause the budget to be
// exceeded.
constexpr std::size_t kMemoryForWorker = std::size_t{128} << 20;
constexpr std::size_t kMaxBytesToQueue = std::size_t{1} << 20;

}  // namespace

CodingPipeline::CodingPipeline(const std::vector<bool>& keep_dictionary, double expected_rows)
    : coder_(keep_dictionary, expected_rows), batches_(keep_dictionary.size()) {}

void CodingPipeline::submit(std::size_t rows, std::size_t bytes) {
    if (ring_ && (bytes > kMaxBytesToQueue || memory_available() < kMemoryForWorker / 2)) {
        ring_->drain();
        coder_.append(batches_, rows);
    } else if (ring_) {
        coder_.count_rows(rows);
        ring_->push(batches_, rows);
    } else {
        coder_.append(batches_, rows);
        bytes_ += bytes;
        start_worker_if_worthwhile();
    }
}

const CodedTable& CodingPipeline::table() {
    if (ring_) {
        ring_->drain();
    }
    return coder_.table();
}

CodedTable CodingPipeline::finish() && {
    table();
    ring_.reset();
    return std::move(coder_).finish();
}

void CodingPipeline::start_worker_if_worthwhile() {
    const std::size_t columns = batches_.size();
    if (columns > 0 && rows() * columns + bytes_ / kBytesPerValue >= kValuesBeforeWorker &&
        max_threads() > 1 && memory_available() >= kMemoryForWorker) {
        const std::size_t sets = kRingBytes / (columns * sizeof(ValueBatch));
        ring_.emplace(coder_, std::clamp(sets, kFewestSets, kMostSets));
    }
}

}  // namespace infine
