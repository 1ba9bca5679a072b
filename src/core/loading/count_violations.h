// How far one rule is from holding on a relation, wherever its rows are.
#pragma once

#include "core/model/violations.h"
#include "core/relations/relation.h"
#include "core/relations/violation_counter.h"

namespace infine {

// In both, `rhs` may be kWholeRow.
bool is_proved(Workspace& workspace, const Relation& rows, Columns lhs, ColumnId rhs);
Violations count_violations(Workspace& workspace, const RelationPtr& rows, Columns lhs,
                            ColumnId rhs);

LeftSideCounts count_left_side(Workspace& workspace, const RelationPtr& rows, Columns lhs);

// The values without a NULL that have several rows, whatever the relation's rule for NULLs.
std::uint64_t count_repeated_values(Workspace& workspace, const RelationPtr& rows, Columns columns);

}  // namespace infine
