#include "core/model/step_stats.h"

#include <algorithm>
#include <utility>

#include "core/runtime/memory.h"

namespace infine {

Stopwatch::Account Stopwatch::switch_to(Account next) noexcept {
    const auto now = std::chrono::steady_clock::now();
    const std::size_t peak = take_memory_peak();
    if (StepStats* stats = account_.stats) {
        stats->times[static_cast<std::size_t>(account_.phase)] += now - since_;
        stats->peak_bytes = std::max(stats->peak_bytes, peak);
        stats->queries += progress_.queries - counted_.queries;
        stats->rows_fetched += progress_.rows - counted_.rows;
    }
    since_ = now;
    counted_ = progress_;
    return std::exchange(account_, next);
}

}  // namespace infine
