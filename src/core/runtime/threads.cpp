#include "core/runtime/threads.h"

#include <pthread.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <list>
#include <new>
#include <system_error>
#include <utility>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

constexpr std::chrono::milliseconds kInterruptPollInterval{5};

thread_local std::size_t thread_limit = 1;

class StopRequested : public std::exception {};

// Blocks all signals for its lifetime. A new thread inherits the mask, so no signal reaches it even
// as it starts.
class SignalsBlocked {
  public:
    SignalsBlocked() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &before_);
    }
    ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
    SignalsBlocked(const SignalsBlocked&) = delete;
    SignalsBlocked& operator=(const SignalsBlocked&) = delete;

  private:
    sigset_t before_{};
};

// glibc allocates a loaded library's thread-local variables on first use, and ends the process if
// it cannot. The C++ runtime would first use its own when bad_alloc is thrown, so this function
// touches them early, after a trial allocation.
bool can_set_up_thread() {
    constexpr std::size_t kTrialBytes = std::size_t{1} << 16;
    void* volatile trial = std::malloc(kTrialBytes);
    const bool has_memory = trial != nullptr;
    std::free(trial);
    return has_memory && std::current_exception() == nullptr;
}

}  // namespace

std::size_t max_threads() {
    return thread_limit;
}

ThreadLimit::ThreadLimit(std::size_t threads)
    : outer_limit_(std::exchange(thread_limit, threads)) {}

ThreadLimit::~ThreadLimit() {
    thread_limit = outer_limit_;
}

WorkerThread::WorkerThread(std::function<void()> work) : work_(std::move(work)) {
    const SignalsBlocked blocked;
    try {
        thread_ = std::thread([this] { run(); });
    } catch (const std::system_error&) {
        has_ended_ = true;
    }
}

WorkerThread::~WorkerThread() {
    is_stop_requested_ = true;
    if (thread_.joinable()) {
        thread_.join();
    }
}

void WorkerThread::run() noexcept {
    if (can_set_up_thread()) {
        run_work();
    } else {
        failure_ = std::make_exception_ptr(std::bad_alloc());
        has_failed_ = true;
    }
    const std::lock_guard lock(mutex_);
    has_ended_ = true;
    ended_.notify_one();
}

void WorkerThread::run_work() noexcept {
    try {
        const InterruptHook hook([this] {
            if (is_stop_requested_.load(std::memory_order_relaxed)) {
                throw StopRequested();
            }
        });
        work_();
    } catch (...) {
        failure_ = std::current_exception();
        has_failed_ = true;
    }
}

void WorkerThread::finish() {
    const auto wait_a_little = [this] {
        std::unique_lock lock(mutex_);
        return ended_.wait_for(lock, kInterruptPollInterval, [this] { return has_ended_; });
    };
    while (!wait_a_little()) {
        check_for_interrupts();
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

void run_tasks(std::size_t count, const std::function<void(std::size_t, std::size_t)>& task) {
    const std::size_t threads = std::min(count, max_threads());
    const ThreadLimit no_further_threads(1);
    std::atomic<std::size_t> next{0};
    const auto take_tasks = [&](std::size_t thread) {
        try {
            for (std::size_t index = next++; index < count; index = next++) {
                check_for_interrupts();
                task(index, thread);
            }
        } catch (...) {
            next = count;
            throw;
        }
    };
    std::list<WorkerThread> workers;
    for (std::size_t thread = 1; thread < threads; ++thread) {
        workers.emplace_back([&take_tasks, thread] { take_tasks(thread); });
    }
    take_tasks(0);
    for (WorkerThread& worker : workers) {
        worker.finish();
    }
}

}  // namespace infine
