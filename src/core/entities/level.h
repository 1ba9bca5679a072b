#pragma once

#include <cmath>

#include "core/entities/profiled_table.h"

namespace infine {

inline double bits_of_group(double size, double agreeing, double chance, double noise) {
    const double earned = (agreeing - 1) * std::log2((1 - noise) / chance + noise);
    return agreeing == size
               ? earned
               : earned + (size - agreeing) * std::log2(noise) - std::log2(size / agreeing);
}

inline double least_bits_for(std::size_t key_size, std::size_t width) {
    return 8 + double(key_size + 1) * std::log2(double(width));
}

}  // namespace infine
