#pragma once

#include "core/partitions/packed_rows.h"

namespace infine {

// Sets of lanes, kept as a bitmap for each lane, so that 64 sets are searched at once.
class LaneSets {
  public:
    void add(Lanes set);
    bool has_subset_of(Lanes set);

  private:
    // For 64 sets, and each lane, the sets that have it.
    using Block = std::array<std::uint64_t, kMaxLanes>;

    Vec<Block> blocks_;
    std::size_t size_ = 0;
    Lanes used_ = 0;
    InterruptThrottle throttle_;
};

// Drops the sets that contain another.
void keep_minimal(Vec<Lanes>& sets);

}  // namespace infine
