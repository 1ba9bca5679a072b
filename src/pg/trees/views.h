// These functions decide when a view may be expanded, that is, replaced by its definition.
#pragma once

#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

bool is_view(const RangeTblEntry* entry);

std::vector<Oid> views_in(const std::vector<NestedNode>& nodes);

// Returns a copy of the view's query, with its relations locked in ACCESS SHARE mode.
Query* view_definition(Oid view);

// Returns whether the caller, running the text of `definition`, would get the view's own rows.
bool may_expand_view(Oid view, Query* definition);

}  // namespace infine::pg
