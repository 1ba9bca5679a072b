// Cancellation and progress. Every long loop calls checkpoint() every few milliseconds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace infine {

// Runs the hook of the calling thread, which throws if the work is to stop.
void checkpoint();

// Sets the calling thread's hook for as long as it lives. The hook must be cheap.
class CheckpointHook {
  public:
    explicit CheckpointHook(std::function<void()> hook);
    ~CheckpointHook();
    CheckpointHook(const CheckpointHook&) = delete;
    CheckpointHook& operator=(const CheckpointHook&) = delete;

  private:
    std::function<void()> hook_;
    const std::function<void()>* outer_hook_;
};

// Calls checkpoint() once for each so much work, for loops whose turns vary in cost.
class Pacer {
  public:
    void advance(std::size_t work = 1) {
        work_ += work;
        if (work_ >= kInterval) {
            work_ = 0;
            checkpoint();
        }
    }

    static constexpr std::size_t kInterval = std::size_t{1} << 16;

  private:
    std::size_t work_ = 0;
};

// Calls body(0) to body(count - 1), with checkpoints between blocks.
template <typename Body>
void for_each_index(std::size_t count, Body&& body) {
    for (std::size_t begin = 0; begin < count; begin += Pacer::kInterval) {
        checkpoint();
        const std::size_t end = std::min(count, begin + Pacer::kInterval);
        for (std::size_t index = begin; index < end; ++index) {
            body(index);
        }
    }
}

// A vector of `count` copies of `value`. Touching a gigabyte at once would delay a cancel.
template <typename Vector>
Vector filled(std::size_t count, typename Vector::value_type value = {}) {
    constexpr std::size_t kBlock = 16 * Pacer::kInterval;
    Vector vector;
    vector.reserve(count);
    while (count - vector.size() > kBlock) {
        vector.resize(vector.size() + kBlock, value);
        checkpoint();
    }
    vector.resize(count, value);
    return vector;
}

}  // namespace infine
