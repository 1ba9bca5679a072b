#include "core/search/set_indexes.h"

#include <cassert>

namespace infine {

void SubsetIndex::add(Positions lhs, Position rhs, std::uint32_t label) {
    assert(rhs < is_in_lhs_.size());
    std::uint32_t node = rhs;
    for (const Position position : lhs) {
        node = child(node, position);
    }
    nodes_[node].label = label;
}

std::uint32_t SubsetIndex::child(std::uint32_t parent, Position position) {
    const std::uint32_t first = nodes_[parent].first_child;
    for (std::uint32_t node = first; node != kNone; node = nodes_[node].next_sibling) {
        throttle_.advance();
        if (nodes_[node].position == position) {
            return node;
        }
    }
    make_room(nodes_, 1);
    nodes_.push_back({.next_sibling = first, .position = position});
    return nodes_[parent].first_child = static_cast<std::uint32_t>(nodes_.size() - 1);
}

std::optional<std::uint32_t> SubsetIndex::find_generalization(Positions lhs, Position rhs) {
    for (const Position position : lhs) {
        is_in_lhs_[position] = true;
    }
    std::uint32_t label = kNone;
    for (pending_.assign(1, rhs); label == kNone && !pending_.empty();) {
        const Node& parent = nodes_[pending_.back()];
        pending_.pop_back();
        label = parent.label;
        for (std::uint32_t node = parent.first_child; node != kNone;
             node = nodes_[node].next_sibling) {
            throttle_.advance();
            if (is_in_lhs_[nodes_[node].position]) {
                pending_.push_back(node);
            }
        }
    }
    for (const Position position : lhs) {
        is_in_lhs_[position] = false;
    }
    return label == kNone ? std::nullopt : std::optional(label);
}

}  // namespace infine
