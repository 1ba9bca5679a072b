// Algorithm 5, mineFDs: what is still open is tested on a partial join of the columns concerned.
#pragma once

#include "core/relations/factorised_join.h"
#include "core/relations/row_join.h"

namespace infine {

// Gathers those columns through the join's row numbers.
Counterexamples mine_fds(Workspace& workspace, const RowJoin& join, Columns lhs, ColumnId rhs);

// Prunes by Theorem 4, then joins groups of equal values, never rows.
Counterexamples mine_fds(Workspace& workspace, const FactorisedJoin& join, Columns lhs,
                         ColumnId rhs);

// The same test finds different rows that agree on the columns.
Counterexamples mine_repeats(Workspace& workspace, const FactorisedJoin& join, Columns columns);

}  // namespace infine
