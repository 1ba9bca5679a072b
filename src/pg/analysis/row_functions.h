// Functions in FROM that take their arguments from each row of the items before them.
#pragma once

#include <functional>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// Whether the FROM item refers to others, and so has no rows of its own.
bool looks_sideways(RangeTblEntry* entry);

// Whether such an item can be a function join: it is made of plain calls, and stands in the comma
// list, or to the right of an inner or left join whose other input has all of its arguments.
bool is_row_function(const Query* query, int index);

RowFunction describe_row_function(const RangeTblEntry* entry,
                                  const std::function<Expression(Node*)>& translate);

}  // namespace infine::pg
