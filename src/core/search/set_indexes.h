// These indexes answer subset and superset queries on sets of columns.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"

namespace infine {

// Stores dependencies in a prefix tree for each right side, to find one that implies a given
// dependency.
class SubsetIndex {
  public:
    explicit SubsetIndex(std::size_t width) : nodes_(width), is_in_lhs_(width) {}

    void add(Positions lhs, Position rhs, std::uint32_t label);

    // Returns the label of a stored dependency with this right side and a subset of this left side.
    std::optional<std::uint32_t> find_generalization(Positions lhs, Position rhs);

  private:
    static constexpr std::uint32_t kNone = UINT32_MAX;

    struct Node {
        std::uint32_t first_child = kNone;
        std::uint32_t next_sibling = kNone;
        std::uint32_t label = kNone;
        Position position = 0;
    };

    std::uint32_t child(std::uint32_t parent, Position position);

    Vec<Node> nodes_;  // Node i is the root for right side i.
    std::vector<bool> is_in_lhs_;
    std::vector<std::uint32_t> pending_;
    InterruptThrottle throttle_;
};

// Stores sets as a bitmap for each column. No stored set may contain another.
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
            // If the first superset is the set itself, no other stored set can contain it.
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
