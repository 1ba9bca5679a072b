#include "core/coding/batch_ring.h"

#include <algorithm>
#include <chrono>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

constexpr std::chrono::milliseconds kWaitBetweenCheckpoints{2};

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
    help_until_waiting(sets_.size() - 1);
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

void BatchRing::help_until_waiting(std::size_t sets) {
    Lock lock(mutex_);
    while (sets_waiting() > sets) {
        has_work_.notify_one();
        if (const std::optional<std::size_t> column = column_to_take()) {
            code_column(*column, lock);
            continue;
        }
        has_progressed_.wait_for(lock, kWaitBetweenCheckpoints);
        lock.unlock();
        check_for_interrupts();
        // The column that it failed on stays taken, so every failure is noticed here.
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

}  // namespace infine
