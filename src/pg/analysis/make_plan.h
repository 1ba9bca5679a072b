// What the core needs to know of the steps.
#pragma once

#include <string>
#include <vector>

#include "core/model/plan.h"
#include "pg/analysis/build_steps.h"
#include "pg/analysis/query_tree.h"

namespace infine::pg {

// This completes the tree too: it marks the columns that are used, and adds those of the filters.
Plan make_plan(QueryTree& tree, const QuerySteps& steps, const std::vector<std::string>& names);

}  // namespace infine::pg
