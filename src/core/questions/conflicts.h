// The groups of rows that break a rule, for listing.
#pragma once

#include "core/model/dependency_list.h"
#include "core/relations/row_relation.h"

namespace infine {

struct Conflicts {
    std::shared_ptr<const Partition> groups;
    std::uint64_t violating_groups = 0;
    // The violating groups that may be among the largest `most`, the largest first: ties at the end
    // are all there.
    Rows largest;
};

// `rhs` may be kWholeRow.
Conflicts find_largest_conflicts(Workspace& workspace, const RowRelation& rows, Columns lhs,
                                 ColumnId rhs, std::size_t most);

// The rows of a group, for each value of `rhs`.
Vec<Rows> split_by_value(Workspace& workspace, const RowRelation& rows, std::span<const Row> group,
                         ColumnId rhs);

}  // namespace infine
