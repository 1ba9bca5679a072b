// Finds the groups of rows that violate a rule, so that they can be listed.
#pragma once

#include "core/model/dependency_list.h"
#include "core/relations/row_relation.h"

namespace infine {

struct Conflicts {
    std::shared_ptr<const Partition> groups;
    std::uint64_t violating_groups = 0;
    // These indexes into `groups` name the largest violating groups, largest first. Groups that tie
    // for last place are all listed, so there may be more than were asked for.
    Rows largest;
};

// An `rhs` of kWholeRow asks about a key.
Conflicts find_largest_conflicts(Workspace& workspace, const RowRelation& rows, Columns lhs,
                                 ColumnId rhs, std::size_t most);

// Splits the rows of a group by their value of `rhs`.
Vec<Rows> split_by_value(Workspace& workspace, const RowRelation& rows, std::span<const Row> group,
                         ColumnId rhs);

}  // namespace infine
