// Algorithm 5, mineFDs: what is still open is tested on a partial join of the columns concerned.
#pragma once

#include "core/relations/flat_join.h"
#include "core/relations/product.h"

namespace infine {

// Gathers those columns through the join's row numbers.
Counterexamples mine_fds(FlatJoin& join, Columns lhs, ColumnId rhs);

// Prunes by Theorem 4, then joins groups of equal values, never rows.
Counterexamples mine_fds(Product& join, Columns lhs, ColumnId rhs);

// The same test finds different rows that agree on the columns.
Counterexamples mine_repeats(Product& join, Columns columns);

}  // namespace infine
