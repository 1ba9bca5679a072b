// Where the parts of a WHERE, or of an inner join's ON, go among the steps.
#pragma once

#include <vector>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// Puts the condition at the lowest step under `top` that may take it, and returns the new top.
StepId place(QueryTree& tree, StepId top, Condition condition);

// Joins the items of a comma list, in the order in which the conditions link them.
// The conditions are not placed.
StepId join_comma_list(QueryTree& tree, std::vector<StepId> items,
                       const std::vector<Condition>& conditions);

}  // namespace infine::pg
