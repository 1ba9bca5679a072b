// Worker threads. They block all signals, never call PostgreSQL, and live only as long as the
// object or the call that starts them.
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

// How many threads may work, the calling one included. It is 1 inside a task or a worker.
std::size_t max_threads();

// Sets max_threads() of the calling thread for as long as it lives.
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
    // Ends the work at its next check_for_interrupts(), and waits for that.
    ~WorkerThread();
    WorkerThread(const WorkerThread&) = delete;
    WorkerThread& operator=(const WorkerThread&) = delete;

    bool is_started() const { return thread_.joinable(); }
    bool has_failed() const { return has_failed_.load(); }

    // Waits for the work to end, with checkpoints, and throws what it threw.
    void finish();

  private:
    void run() noexcept;
    void run_work() noexcept;

    std::function<void()> work_;
    std::atomic<bool> is_unwanted_{false};
    std::atomic<bool> has_failed_{false};
    std::exception_ptr failure_;
    std::mutex mutex_;
    std::condition_variable ended_;
    bool has_ended_ = false;
    std::thread thread_;
};

// Calls task(index, thread) once for each index below `count`. `thread` is below max_threads(), and
// no two calls with the same one overlap, so it can choose scratch space.
void run_tasks(std::size_t count, const std::function<void(std::size_t, std::size_t)>& task);

// Like for_each_index(), for a body whose calls are independent.
template <typename Body>
void for_each_index_in_parallel(std::size_t count, Body body) {
    constexpr std::size_t kBlock = std::size_t{1} << 17;
    run_tasks((count + kBlock - 1) / kBlock, [&](std::size_t block, std::size_t /*thread*/) {
        // A copy lets the compiler keep what it captured in registers.
        const Body own = body;
        const std::size_t end = std::min(count, (block + 1) * kBlock);
        for (std::size_t index = block * kBlock; index < end; ++index) {
            own(index);
        }
    });
}

}  // namespace infine
