#pragma once

#include "core/relations/buckets.h"
#include "core/relations/join.h"

namespace infine {

// A join before it has a representation: each row of a side meets all of its group on the other.
struct Grouping {
    std::array<RowRelationPtr, 2> inputs;
    // The group of each row, or kNoGroup. A further entry at the end is that of a row of NULLs.
    std::array<Vec<Group>, 2> group_of;
    std::size_t group_count = 0;
    JoinKeys keys;

    // For each group, the number of its rows on that side.
    Rows sizes(Side side) const;
    std::uint64_t row_count() const;
    // The row that an entry of group_of stands for.
    Row row_at(Side side, std::size_t entry) const {
        return entry == inputs[side]->row_count() ? kPadding : Row(entry);
    }
};

// Matches the rows of a composable join's inputs.
Grouping group_rows(const Step& join, const RowRelationPtr& left, const RowRelationPtr& right);

}  // namespace infine
