#pragma once

#include <cstdint>

namespace infine {

// Of one dependency: the groups of its left side that have several right sides.
struct Violations {
    std::uint64_t groups = 0;
    std::uint64_t rows = 0;
    // The fewest whose removal makes it hold.
    std::uint64_t rows_to_delete = 0;
};

}  // namespace infine
