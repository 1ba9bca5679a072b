#pragma once

#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <optional>
#include <vector>

#include "core/coding/table_coder.h"
#include "core/runtime/threads.h"

namespace infine {

// Sets of batches that wait to be coded, and the worker that codes them. A thread takes one column
// at a time, through all the waiting sets in order, so the codes do not depend on which one does.
// The owner's thread takes columns too whenever it would have to wait.
class BatchRing {
  public:
    BatchRing(TableCoder& coder, std::size_t set_count);
    ~BatchRing();
    BatchRing(const BatchRing&) = delete;
    BatchRing& operator=(const BatchRing&) = delete;

    // Exchanges a filled batch for each column for a clear one. These two throw what coding threw.
    void push(Vec<ValueBatch>& batches, std::size_t rows);
    // Afterwards the worker leaves the coder alone until the next push().
    void drain() { help_until_waiting(0); }

  private:
    using Lock = std::unique_lock<std::mutex>;

    struct Set {
        Vec<ValueBatch> batches;
        std::size_t rows = 0;
    };
    struct Cursor {
        std::size_t sets_coded = 0;
        bool is_taken = false;
    };

    void work();
    void help_until_waiting(std::size_t sets);

    // These need the lock.
    std::size_t sets_waiting() const;
    std::optional<std::size_t> column_to_take() const;
    void code_column(std::size_t column, Lock& lock);

    TableCoder& coder_;
    std::vector<Set> sets_;
    std::mutex mutex_;
    std::vector<Cursor> cursors_;
    std::size_t sets_pushed_ = 0;
    bool is_closing_ = false;
    std::condition_variable has_work_;
    std::condition_variable has_progressed_;
    // Last, so that it is joined before the rest goes.
    WorkerThread worker_;
};

}  // namespace infine
