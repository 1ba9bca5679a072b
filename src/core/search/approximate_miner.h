// The search for dependencies that hold once a few rows are deleted. A pair of rows refutes none of
// them, so it walks the sets of columns instead, each after all of its subsets.
#pragma once

#include "core/relations/weighted_rows.h"
#include "core/search/miner.h"

namespace infine {

// Visits every minimal, non-trivial dependency that holds without at most `max_deleted` rows.
void mine_approximately(Workspace& workspace, const WeightedRows& rows, Columns columns,
                        std::size_t max_lhs, std::uint64_t max_deleted,
                        const DependencyVisitor& visit);

}  // namespace infine
