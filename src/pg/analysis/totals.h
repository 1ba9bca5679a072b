// Finds the outputs that are totals. They are measures, whatever their values look like.
#pragma once

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// Returns whether an output, which stands for these columns, is the result of an aggregate such as
// sum, count or avg, or a number that is computed from one.
bool is_total(const QueryTree& tree, const std::vector<ColumnId>& columns);

}  // namespace infine::pg
