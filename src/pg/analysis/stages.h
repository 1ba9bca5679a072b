// The steps within one SELECT that only PostgreSQL can run: a grouping, HAVING, windows and other
// expressions, set-returning functions, DISTINCT, and last the cut by DISTINCT ON, OFFSET or LIMIT.
// A stage is a copy of the SELECT without the clauses and outputs of later stages.
#pragma once

#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

struct SelectStage {
    Operator op = Operator::kSelection;
    Query* query = nullptr;
    // For each of its outputs, the index among those of the whole SELECT.
    std::vector<std::size_t> outputs;
};

// Whether it has a grouping, a window or a set-returning function. If not, its select list and
// DISTINCT are ordinary steps.
bool has_staged_select_list(const Query* query);

bool has_cut(const Query* query);

// False for grouping sets, and for a set-returning function that is grouped by or not shown.
bool can_be_staged(const Query* query);

// The column of the FROM clause that an output is, or null.
const Var* plain_column_of(const Query* query, const TargetEntry* output);

// The lowest comes first. The last, if there are any, is the SELECT itself.
std::vector<SelectStage> stages_of(Query* query);

}  // namespace infine::pg
