// These classes measure the work done on each step, for infine_explain.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/model/options.h"

namespace infine {

// After reading, the phases are the paper's algorithms: 2 and 3 (kUpstage), 4 (kInfer) and 5
// (kMine).
enum class Phase : std::uint8_t { kRead, kUpstage, kInfer, kMine };

class Stopwatch;

struct StepStats {
    // Only a test that reads rows counts as a validation.
    std::uint64_t validations = 0;
    std::uint64_t largest_partial_join = 0;
    // The strategy is empty if the step was never needed.
    std::optional<Strategy> strategy;
    // A test that another step asks for is timed under this phase.
    Phase test_phase = Phase::kMine;
    // Without a stopwatch, the fields below stay zero.
    Stopwatch* stopwatch = nullptr;
    std::array<std::chrono::nanoseconds, 4> times{};
    std::uint64_t queries = 0;
    std::uint64_t rows_fetched = 0;
    // This is the peak memory of the whole call while it worked on this step.
    std::size_t peak_bytes = 0;
};

// Attributes each interval of time to exactly one step and phase.
class Stopwatch {
  public:
    struct Account {
        StepStats* stats = nullptr;
        Phase phase = Phase::kRead;
    };

    explicit Stopwatch(const Progress& progress) : progress_(progress) {}

    const Account& account() const { return account_; }
    // Closes the current interval, and returns the account that it went to.
    Account switch_to(Account next) noexcept;

  private:
    const Progress& progress_;
    Account account_;
    std::chrono::steady_clock::time_point since_;
    Progress counted_;
};

// Attributes its lifetime to a step and phase, less the lifetimes of the timers nested in it.
class ScopedTimer {
  public:
    ScopedTimer(StepStats& stats, Phase phase) : stopwatch_(stats.stopwatch) {
        if (stopwatch_ != nullptr) {
            outer_ = stopwatch_->switch_to({&stats, phase});
        }
    }
    // Times a test. The test stays in the current phase if the same step asked for it.
    explicit ScopedTimer(StepStats& stats) : ScopedTimer(stats, phase_of_test(stats)) {}
    ~ScopedTimer() {
        if (stopwatch_ != nullptr) {
            stopwatch_->switch_to(outer_);
        }
    }
    ScopedTimer(const ScopedTimer&) = delete;
    ScopedTimer& operator=(const ScopedTimer&) = delete;

  private:
    static Phase phase_of_test(const StepStats& stats) {
        const Stopwatch* stopwatch = stats.stopwatch;
        const bool is_asked_here = stopwatch != nullptr && stopwatch->account().stats == &stats &&
                                   stopwatch->account().phase != Phase::kRead;
        return is_asked_here ? stopwatch->account().phase : stats.test_phase;
    }

    Stopwatch* stopwatch_;
    Stopwatch::Account outer_;
};

}  // namespace infine
