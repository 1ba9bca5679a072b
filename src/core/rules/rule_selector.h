// The one judge of which dependencies are real, rather than true by chance. Entities and suspects
// each search for candidates in their own way, and both ask here.
#pragma once

#include <optional>

#include "core/model/dependency_list.h"
#include "core/partitions/partition.h"
#include "core/profiles/column_profile.h"

namespace infine {

// The positions of a key's columns, in ascending order.
using Key = std::vector<Position>;

inline bool has_position(Positions positions, Position position) {
    return std::ranges::find(positions, position) != positions.end();
}

// How well a key predicts a column.
struct Fit {
    double noise() const { return repeats == 0 ? 0 : double(exceptions) / double(repeats); }

    // The rows beyond the first of each group, and those that differ from their group's majority.
    std::uint64_t repeats = 0;
    std::uint64_t exceptions = 0;
    // How unlikely that much agreement is by chance. Each bit halves the odds.
    double bits = 0;
};

// Whether a NULL on the right is a value, or a gap that counts neither for nor against the rule.
enum class NullOnRight : std::uint8_t { kValue, kGap };

// Fits `rhs` to the groups of `key`, on the same rows. It returns nothing once the exceptions pass
// the share `most_noise` of the repeats.
std::optional<Fit> fit_of(const Partition& groups, std::span<const ColumnPtr> key,
                          const ColumnPtr& rhs, NullOnRight nulls, double most_noise);

class RuleSelector {
  public:
    // There is one profile for each column of the result.
    explicit RuleSelector(std::span<const ColumnProfile> profiles) : profiles_(profiles) {}

    // A measure is never part of a key, even if it is unique.
    bool may_be_key(Positions key) const;

    // Returns one code for each group of the key, whose `columns` may be any rows of the result. A
    // row with a NULL or a placeholder in the key is in no group, and gets the code of NULL.
    ColumnPtr group_codes(Positions key, std::span<const ColumnPtr> columns) const;

    // The more keys there are to choose from, the more evidence one of them needs.
    double least_bits(std::size_t key_size) const;

    bool is_real(Positions key, const Fit& fit) const {
        return may_be_key(key) && fit.bits >= least_bits(key.size());
    }

  private:
    std::span<const ColumnProfile> profiles_;
};

}  // namespace infine
