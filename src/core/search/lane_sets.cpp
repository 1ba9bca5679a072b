#include "core/search/lane_sets.h"

#include <algorithm>

namespace infine {

void LaneSets::add(Lanes set) {
    if (size_ % 64 == 0) {
        extend(blocks_, 1);
    }
    for_each_lane(set, [&](Lane lane) { blocks_.back()[lane] |= std::uint64_t{1} << size_ % 64; });
    used_ |= set;
    ++size_;
}

bool LaneSets::has_subset_of(Lanes set) {
    std::array<std::uint8_t, kMaxLanes> outside{};
    std::size_t count = 0;
    for_each_lane(used_ & ~set, [&](Lane lane) { outside[count++] = std::uint8_t(lane); });
    for (std::size_t index = 0; index < blocks_.size(); ++index) {
        const std::size_t sets = size_ - 64 * index;
        std::uint64_t excluded = sets < 64 ? UINT64_MAX << sets : 0;
        for (std::size_t at = 0; at < count; ++at) {
            excluded |= blocks_[index][outside[at]];
        }
        throttle_.advance(count + 1);
        if (excluded != UINT64_MAX) {
            return true;
        }
    }
    return false;
}

void keep_minimal(Vec<Lanes>& sets) {
    std::array<Vec<Lanes>, kMaxLanes + 1> by_size;
    for_each_index(sets.size(),
                   [&](std::size_t at) { extend(by_size[std::popcount(sets[at])], 1, sets[at]); });
    sets.clear();
    LaneSets kept;
    for (const Vec<Lanes>& same_size : by_size) {
        for (const Lanes set : same_size) {
            if (!kept.has_subset_of(set)) {
                kept.add(set);
                sets.push_back(set);
            }
        }
    }
}

}  // namespace infine
