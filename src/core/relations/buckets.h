#pragma once

#include <cassert>
#include <span>

#include "core/partitions/rows.h"
#include "core/runtime/interrupts.h"

namespace infine {

// Rows that have the same join key form a group.
using Group = std::uint32_t;
inline constexpr Group kNoGroup = UINT32_MAX;

// Lists the items of each group, using one counting sort.
class Buckets {
  public:
    // Item i belongs to group_of[i], which may be kNoGroup.
    Buckets(std::span<const Group> group_of, std::size_t group_count)
        : starts_(filled<Rows>(group_count + 2)) {
        for_each_index(group_of.size(), [&](std::size_t item) {
            if (group_of[item] != kNoGroup) {
                assert(group_of[item] < group_count);
                ++starts_[group_of[item] + 2];
            }
        });
        for_each_index(group_count + 1, [&](std::size_t at) { starts_[at + 1] += starts_[at]; });
        items_ = filled<Rows>(starts_.back());
        for_each_index(group_of.size(), [&](std::size_t item) {
            if (group_of[item] != kNoGroup) {
                items_[starts_[group_of[item] + 1]++] = Row(item);
            }
        });
    }

    std::span<const Row> operator[](Group group) const {
        return {items_.data() + starts_[group], starts_[group + 1] - starts_[group]};
    }

  private:
    Rows starts_;
    Rows items_;
};

}  // namespace infine
