#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/runtime/memory.h"

namespace infine {

// A Position is the index of a column in a relation, or among a view's outputs.
using Position = std::uint16_t;
using Positions = std::span<const Position>;

inline constexpr Position kNoRhs = UINT16_MAX;

// A Rule is one dependency between outputs. Without a right side, it says that `lhs` is a key.
struct Rule {
    // The positions ascend, and none repeats.
    std::vector<Position> lhs;
    Position rhs = kNoRhs;

    bool is_key() const { return rhs == kNoRhs; }

    // Returns the outputs of the left side, followed by the right side.
    std::vector<Position> outputs() const {
        std::vector<Position> all = lhs;
        if (!is_key()) {
            all.push_back(rhs);
        }
        return all;
    }
};

// Stores dependencies in two flat arrays, because there can be millions.
class DependencyList {
  public:
    std::size_t size() const { return entries_.size(); }
    bool empty() const { return entries_.empty(); }
    Position rhs(std::size_t index) const { return entries_[index].rhs; }
    Positions lhs(std::size_t index) const {
        return {positions_.data() + entries_[index].begin, entries_[index].size};
    }

    // `lhs` must be in ascending order.
    void add(Positions lhs, Position rhs);

    // Orders by the size of lhs, then rhs, then lhs.
    void sort();
    bool precedes(std::size_t first, std::size_t second) const {
        return precedes(entries_[first], entries_[second]);
    }

  private:
    struct Entry {
        std::size_t begin;
        Position size;
        Position rhs;
    };

    bool precedes(const Entry& a, const Entry& b) const {
        if (a.size != b.size) {
            return a.size < b.size;
        }
        if (a.rhs != b.rhs) {
            return a.rhs < b.rhs;
        }
        const Position* first = positions_.data() + a.begin;
        const Position* second = positions_.data() + b.begin;
        return std::lexicographical_compare(first, first + a.size, second, second + b.size);
    }

    Vec<Entry> entries_;
    Vec<Position> positions_;
};

}  // namespace infine
