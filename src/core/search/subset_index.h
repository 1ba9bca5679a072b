#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"

namespace infine {

// Dependencies in a prefix tree for each right side, to find those that imply another.
class SubsetIndex {
  public:
    explicit SubsetIndex(std::size_t width) : nodes_(width), is_in_lhs_(width) {}

    void add(Positions lhs, Position rhs, std::uint32_t label);

    // The label of a dependency with this right side and a part of this left side, or all of it.
    std::optional<std::uint32_t> find_within(Positions lhs, Position rhs);

  private:
    static constexpr std::uint32_t kNone = UINT32_MAX;

    struct Node {
        std::uint32_t first_child = kNone;
        std::uint32_t next_sibling = kNone;
        std::uint32_t label = kNone;
        Position position = 0;
    };

    std::uint32_t child(std::uint32_t parent, Position position);

    Vec<Node> nodes_;  // The roots come first.
    std::vector<bool> is_in_lhs_;
    std::vector<std::uint32_t> pending_;
    InterruptThrottle throttle_;
};

}  // namespace infine
