// Refusals of all that is not one SELECT which only reads. Each comes before PostgreSQL would
// take the stronger lock that the construct needs, except that for policies.
#pragma once

#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

RawStmt* require_one_select(const List* statements);

void refuse_writing_syntax(const std::vector<Node*>& raw_nodes);

void refuse_locking_views(Query* query);

// Row security policies appear only when the query is rewritten.
void refuse_locking_policies(Query* rewritten);

}  // namespace infine::pg
