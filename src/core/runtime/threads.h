// Worker threads block all signals, never call PostgreSQL, and live only as long as the object or
// the call that starts them.
#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

namespace infine {

// Returns how many threads may work, the calling one included. Inside a task or a worker, that is
// 1.
std::size_t max_threads();

// Sets max_threads() of the calling thread for this object's lifetime.
class ThreadLimit {
  public:
    explicit ThreadLimit(std::size_t threads);
    ~ThreadLimit();
    ThreadLimit(const ThreadLimit&) = delete;
    ThreadLimit& operator=(const ThreadLimit&) = delete;

  private:
    std::size_t outer_limit_;
};

class WorkerThread {
  public:
    // If the system gives no thread, `work` is not run at all.
    explicit WorkerThread(std::function<void()> work);
    // Stops the work at its next check_for_interrupts(), and joins the thread.
    ~WorkerThread();
    WorkerThread(const WorkerThread&) = delete;
    WorkerThread& operator=(const WorkerThread&) = delete;

    bool is_started() const { return thread_.joinable(); }
    bool has_failed() const { return has_failed_.load(); }

    // Waits for the work to end, and rethrows its exception, if any. The wait can be cancelled.
    void finish();

  private:
    void run() noexcept;
    void run_work() noexcept;

    std::function<void()> work_;
    std::atomic<bool> is_stop_requested_{false};
    std::atomic<bool> has_failed_{false};
    std::exception_ptr failure_;
    std::mutex mutex_;
    std::condition_variable ended_;
    bool has_ended_ = false;
    std::thread thread_;
};

// Calls task(index, thread) once for each index below `count`. `thread` is below max_threads(), and
// calls with the same `thread` never overlap, so a task can use it to choose scratch space.
void run_tasks(std::size_t count, const std::function<void(std::size_t, std::size_t)>& task);

// Calls body(0) to body(count - 1) on several threads, so the calls must be independent.
template <typename Body>
void for_each_index_in_parallel(std::size_t count, Body body) {
    constexpr std::size_t kBlock = std::size_t{1} << 17;
    run_tasks((count + kBlock - 1) / kBlock, [&](std::size_t block, std::size_t /*thread*/) {
        // A local copy lets the compiler keep the body's captures in registers.
        const Body own = body;
        const std::size_t end = std::min(count, (block + 1) * kBlock);
        for (std::size_t index = block * kBlock; index < end; ++index) {
            own(index);
        }
    });
}

}  // namespace infine
