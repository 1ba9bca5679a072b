// The tree of UNION, INTERSECT and EXCEPT in one SELECT.
#pragma once

#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

struct Branch {
    // A RangeTblRef or a further SetOperationStmt.
    Node* node = nullptr;
    // For each column, whether its casts on the way up keep equality.
    std::vector<bool> passes;
};

Operator operator_of(const SetOperationStmt* operation);

// All branches of a union, or else the left one. A UNION within a UNION ALL stays one branch, since
// it drops duplicates that its own branches have.
std::vector<Branch> branches_of(const Query* query, SetOperationStmt* operation);

// A SELECT that gives the rows of one operation of the query.
Query* select_of(const Query* query, SetOperationStmt* operation);

}  // namespace infine::pg
