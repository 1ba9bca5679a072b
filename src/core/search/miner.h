// The one search, for any relation. A minimal left side is a minimal hitting set of the sets of
// columns on which two rows differ. Each counterexample adds such a set.
#pragma once

#include <functional>

#include "core/model/dependency_list.h"
#include "core/relations/relation.h"

namespace infine {

// The widest search. A query has at most 1,664 outputs, and join columns come on top.
inline constexpr std::size_t kMaxSearchColumns = 4096;

// Positions are indexes into the searched columns, and ascend.
using DependencyVisitor = std::function<void(Positions lhs, Position rhs)>;

// Visits every minimal, non-trivial dependency among `columns`, in no particular order.
void mine_dependencies(Workspace& workspace, const Relation& relation, Columns columns,
                       std::size_t max_lhs, const DependencyVisitor& visit);

// Visits every minimal subset of `columns` that determines all of `targets`, which are among them.
void mine_determinants(Workspace& workspace, const Relation& relation, Columns columns,
                       Positions targets, std::size_t max_size,
                       const std::function<void(Positions)>& visit);

// Visits every minimal subset of `columns` on which no two rows agree.
void mine_keys(Workspace& workspace, const Relation& relation, Columns columns,
               std::size_t max_size, const std::function<void(Positions)>& visit);

}  // namespace infine
