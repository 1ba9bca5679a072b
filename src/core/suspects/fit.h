// How well a key predicts a column that may have wrong and missing values.
#pragma once

#include <optional>

#include "core/partitions/partition.h"
#include "core/suspects/tally.h"

namespace infine {

struct VoteFit {
    double noise() const { return repeats == 0 ? 0 : double(disagreeing) / double(repeats); }

    // The values beyond the first of each group, and those of them that are not its majority.
    std::uint64_t repeats = 0;
    std::uint64_t disagreeing = 0;
    // Those that are not its second value either. Mistakes scatter, and real variants do not.
    std::uint64_t scattered = 0;
    // They crowd into some groups, far more than independent mistakes would.
    bool is_clumped = false;
    // As for an entity.
    double bits = 0;
    // NULLs fill whole groups, and so are values. Otherwise they are gaps, and count for nothing.
    bool nulls_vote = false;
};

// `frequencies` are by code. Nothing, if the noise is more than `most`, but for one value.
std::optional<VoteFit> fit_of(const Partition& groups, const CodedColumn& column,
                              const Rows& frequencies, double most, Tally& tally);

}  // namespace infine
