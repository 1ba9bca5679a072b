// Every long loop calls check_for_interrupts() every few milliseconds, which lets PostgreSQL cancel
// the call and report its progress.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace infine {

// Runs the hook of the calling thread, which throws if the work is to stop.
void check_for_interrupts();

// Installs the calling thread's hook for this object's lifetime. The hook runs often, so must be
// cheap.
class InterruptHook {
  public:
    explicit InterruptHook(std::function<void()> hook);
    ~InterruptHook();
    InterruptHook(const InterruptHook&) = delete;
    InterruptHook& operator=(const InterruptHook&) = delete;

  private:
    std::function<void()> hook_;
    const std::function<void()>* outer_hook_;
};

// This many cheap operations may pass between two interrupt checks.
inline constexpr std::size_t kInterruptCheckInterval = std::size_t{1} << 16;

// Calls body(0) to body(count - 1), and checks for interrupts between blocks of calls.
template <typename Body>
void for_each_index(std::size_t count, Body&& body) {
    for (std::size_t begin = 0; begin < count; begin += kInterruptCheckInterval) {
        check_for_interrupts();
        const std::size_t end = std::min(count, begin + kInterruptCheckInterval);
        for (std::size_t index = begin; index < end; ++index) {
            body(index);
        }
    }
}

// Checks for interrupts once per kInterval units of work, for loops whose iterations vary in cost.
class InterruptThrottle {
  public:
    static constexpr std::size_t kInterval = kInterruptCheckInterval;

    void advance(std::size_t work = 1) {
        work_ += work;
        if (work_ >= kInterval) {
            work_ = 0;
            check_for_interrupts();
        }
    }

    // Calls body(0) to body(count - 1). Unlike for_each_index(), a short loop makes no interrupt
    // check.
    template <typename Body>
    void for_each(std::size_t count, Body&& body) {
        for (std::size_t begin = 0; begin < count; begin += kInterval) {
            const std::size_t end = std::min(count, begin + kInterval);
            for (std::size_t index = begin; index < end; ++index) {
                body(index);
            }
            advance(end - begin);
        }
    }

  private:
    std::size_t work_ = 0;
};

// Grows a vector as push_back() would, so that `extra` more elements fit. The copy can be
// cancelled.
template <typename Vector>
void make_room(Vector& vector, std::size_t extra) {
    if (vector.capacity() - vector.size() >= extra) {
        return;
    }
    Vector larger;
    larger.reserve(std::max(vector.size() + extra, 2 * vector.capacity()));
    while (larger.size() < vector.size()) {
        check_for_interrupts();
        const auto block = vector.begin() + larger.size();
        larger.insert(larger.end(), block,
                      block + std::min(kInterruptCheckInterval, vector.size() - larger.size()));
    }
    vector.swap(larger);
}

// Appends `count` copies of `value`. Touching a gigabyte at once would delay a cancel.
template <typename Vector>
void extend(Vector& vector, std::size_t count, typename Vector::value_type value = {}) {
    constexpr std::size_t kBlock = 16 * kInterruptCheckInterval;
    make_room(vector, count);
    for (; count > kBlock; count -= kBlock) {
        vector.resize(vector.size() + kBlock, value);
        check_for_interrupts();
    }
    vector.resize(vector.size() + count, value);
}

template <typename Vector>
Vector filled(std::size_t count, typename Vector::value_type value = {}) {
    Vector vector;
    extend(vector, count, value);
    return vector;
}

}  // namespace infine
