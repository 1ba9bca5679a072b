#pragma once

#include <algorithm>
#include <cstdint>

namespace infine {

// Counts the groups of a dependency's left side that have several right-side values, and their
// rows.
struct Violations {
    std::uint64_t groups = 0;
    std::uint64_t rows = 0;
    // This is the fewest rows whose removal makes the dependency hold (the numerator of the g3
    // error).
    std::uint64_t rows_to_delete = 0;
};

inline double share(std::uint64_t part, std::uint64_t total) {
    return total == 0 ? 0 : double(part) / double(total);
}

// Returns the largest row count whose share(), with its rounding, does not exceed `max_error`.
inline std::uint64_t rows_within(double max_error, std::uint64_t total) {
    auto rows = std::min(total, static_cast<std::uint64_t>(max_error * double(total)) + 1);
    while (rows > 0 && share(rows, total) > max_error) {
        --rows;
    }
    return rows;
}

}  // namespace infine
