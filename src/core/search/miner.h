// These functions find the minimal dependencies, determinants and keys of any relation.
#pragma once

#include <functional>

#include "core/model/dependency_list.h"
#include "core/relations/relation.h"

namespace infine {

// A search covers at most this many columns. A query has at most 1,664 outputs, plus its join
// columns.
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
