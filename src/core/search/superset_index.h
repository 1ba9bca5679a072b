#pragma once

#include <bit>

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"

namespace infine {

// Sets of which none contains another, as a bitmap for each column.
class SupersetIndex {
  public:
    explicit SupersetIndex(std::size_t width) : width_(width) {}

    void add(Positions set) {
        if (sizes_.size() % 64 == 0) {
            extend(bits_, width_);
        }
        for (const Position column : set) {
            bits_[bits_.size() - width_ + column] |= std::uint64_t{1} << sizes_.size() % 64;
        }
        extend(sizes_, 1, Position(set.size()));
    }

    bool has_proper_superset_of(Positions set) {
        for (std::size_t block = 0; 64 * block < sizes_.size(); ++block) {
            std::uint64_t having = UINT64_MAX;
            for (const Position column : set) {
                having &= bits_[block * width_ + column];
            }
            throttle_.advance(set.size());
            // If one of them is the set itself, there is no other.
            if (having != 0) {
                return sizes_[64 * block + std::countr_zero(having)] > set.size();
            }
        }
        return false;
    }

  private:
    std::size_t width_;
    Vec<std::uint64_t> bits_;
    Vec<Position> sizes_;
    InterruptThrottle throttle_;
};

}  // namespace infine
