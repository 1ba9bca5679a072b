// The search that tries each set of columns, after all of its subsets. It serves where hitting sets
// do not: no pair of rows refutes an approximate dependency, and with short left sides of many
// columns there are fewer sets than edges.
//
// Most dependencies fail on the first few clusters. So a partition is built only as far as a test
// reads it, from as much of its parent's as that takes.
#pragma once

#include <functional>

#include "core/model/dependency_list.h"
#include "core/relations/weighted_rows.h"

namespace infine {

using WalkVisitor = std::function<void(Positions lhs, Position rhs, const Partition& by_lhs)>;

// Visits every minimal, non-trivial dependency that holds without at most `max_deleted` rows.
void walk_lattice(Workspace& workspace, const WeightedRows& rows, Columns columns,
                  std::size_t max_lhs, std::uint64_t max_deleted, const WalkVisitor& visit);

}  // namespace infine
