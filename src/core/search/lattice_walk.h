// These searches try each set of columns after all of its subsets.
#pragma once

#include <functional>

#include "core/model/dependency_list.h"
#include "core/relations/row_relation.h"

namespace infine {

using WalkVisitor = std::function<void(Positions lhs, Position rhs, const Partition& by_lhs)>;

// Visits every minimal, non-trivial dependency that holds once at most `max_deleted` rows are
// deleted.
void walk_lattice(Workspace& workspace, const WeightedRows& rows, Columns columns,
                  std::size_t max_lhs, std::uint64_t max_deleted, const WalkVisitor& visit);

// Walks the lattice where there are no partitions and each count is a query. Calls `accepts` on
// each non-trivial dependency, subsets first, unless a subset of its left side was accepted for
// that right side.
void walk_lattice_by_queries(std::size_t width, std::size_t max_lhs,
                             const std::function<bool(Positions lhs, Position rhs)>& accepts);

}  // namespace infine
