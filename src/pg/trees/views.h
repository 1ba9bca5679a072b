// When a view may be replaced by its definition.
#pragma once

#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

bool is_view(const RangeTblEntry* entry);

std::vector<Oid> views_in(const std::vector<NestedNode>& nodes);

// A copy of the view's query, with its relations locked in ACCESS SHARE mode.
Query* view_definition(Oid view);

// Whether the caller, running the text of `definition`, would get the rows that the view gives.
bool may_open_view(Oid view, Query* definition);

}  // namespace infine::pg
