// make_plan() describes the steps to the core, which sees no PostgreSQL nodes.
#pragma once

#include <string>
#include <vector>

#include "core/model/plan.h"
#include "pg/analysis/build_steps.h"
#include "pg/analysis/query_tree.h"

namespace infine::pg {

// The call also completes the tree: it marks the used columns, and adds a column for each filter.
Plan make_plan(QueryTree& tree, const QuerySteps& steps, const std::vector<std::string>& names);

}  // namespace infine::pg
