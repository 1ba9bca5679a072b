// A LATERAL function takes its arguments from each row of the FROM items before it.
#pragma once

#include <functional>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// Returns whether the RTE refers to other FROM items, and so has no rows of its own.
bool has_lateral_references(RangeTblEntry* entry);

// Returns whether a lateral RTE can be a function join. The RTE must consist of plain calls, and be
// in the FROM list or to the right of an inner or left join whose left input has its arguments.
bool can_be_function_join(const Query* query, int index);

LateralFunction describe_lateral_function(const RangeTblEntry* entry,
                                          const std::function<Expression(Node*)>& translate);

}  // namespace infine::pg
