#include "core/tally.h"

#include <algorithm>
#include <utility>

#include "core/runtime/memory.h"

namespace infine {

Stopwatch::Account Stopwatch::switch_to(Account next) noexcept {
    const auto now = std::chrono::steady_clock::now();
    const std::size_t peak = take_memory_peak();
    if (Tally* tally = account_.tally) {
        tally->times[static_cast<std::size_t>(account_.phase)] += now - since_;
        tally->peak_bytes = std::max(tally->peak_bytes, peak);
        tally->queries += progress_.queries - counted_.queries;
        tally->rows_fetched += progress_.rows - counted_.rows;
    }
    since_ = now;
    counted_ = progress_;
    return std::exchange(account_, next);
}

}  // namespace infine
