// The work done on each step, for infine_explain.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/model/options.h"

namespace infine {

// Reading, and the paper's algorithms: 2 and 3, 4, and 5.
enum class Phase : std::uint8_t { kRead, kUpstage, kInfer, kMine };

class Stopwatch;

struct StepStats {
    // Tests that touched data.
    std::uint64_t validations = 0;
    std::uint64_t largest_partial_join = 0;
    // Nothing, if the step has not been needed.
    std::optional<Strategy> strategy;
    // What a test is charged to when another step asks for it.
    Phase test_phase = Phase::kMine;
    // Without it, the rest stays zero.
    Stopwatch* stopwatch = nullptr;
    std::array<std::chrono::nanoseconds, 4> times{};
    std::uint64_t queries = 0;
    std::uint64_t rows_fetched = 0;
    // The most that the whole call held while it worked on this step.
    std::size_t peak_bytes = 0;
};

// Charges each moment to one step and phase.
class Stopwatch {
  public:
    struct Account {
        StepStats* stats = nullptr;
        Phase phase = Phase::kRead;
    };

    explicit Stopwatch(const Progress& progress) : progress_(progress) {}

    const Account& account() const { return account_; }
    // Returns the one before.
    Account switch_to(Account next) noexcept;

  private:
    const Progress& progress_;
    Account account_;
    std::chrono::steady_clock::time_point since_;
    Progress counted_;
};

// Charges its lifetime, less that of those nested in it.
class ScopedTimer {
  public:
    ScopedTimer(StepStats& stats, Phase phase) : stopwatch_(stats.stopwatch) {
        if (stopwatch_ != nullptr) {
            outer_ = stopwatch_->switch_to({&stats, phase});
        }
    }
    // For a test, which stays in the phase that asked for it if that is one of the same step.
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
