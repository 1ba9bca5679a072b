#pragma once

#include <algorithm>
#include <cstdint>

namespace infine {

// Of one dependency: the groups of its left side that have several right sides.
struct Violations {
    std::uint64_t groups = 0;
    std::uint64_t rows = 0;
    // The fewest whose removal makes it hold.
    std::uint64_t rows_to_delete = 0;
};

inline double share(std::uint64_t part, std::uint64_t total) {
    return total == 0 ? 0 : double(part) / double(total);
}

// The most rows whose share, as a result shows it, is within the error.
inline std::uint64_t rows_within(double max_error, std::uint64_t total) {
    auto rows = std::min(total, static_cast<std::uint64_t>(max_error * double(total)) + 1);
    while (rows > 0 && share(rows, total) > max_error) {
        --rows;
    }
    return rows;
}

}  // namespace infine
