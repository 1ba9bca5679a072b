// These functions resolve references to WITH queries, and detach a tree from their definitions.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

// A Scope is a query, linked to the enclosing queries whose WITH queries it can see.
struct Scope {
    Query* query = nullptr;
    const Scope* outer = nullptr;
};

struct CteReference {
    RangeTblEntry* entry = nullptr;
    CommonTableExpr* cte = nullptr;
    // This scope belongs to the query whose WITH clause defines `cte`.
    const Scope* scope = nullptr;
};

// Lists the references in `root` to WITH queries defined outside it. `scope` encloses `root`.
std::vector<CteReference> outside_references(void* root, const Scope* scope);

// Returns a SELECT that gives the WITH query's rows, and is valid in the reference's scope.
Query* body_of(const CteReference& reference);

// Returns a copy without the WITH clause. The copy is a sub-query of the original's scope, and
// refers to the original's WITH queries one level up.
Query* without_with_clause(const Query* query);

// A spool is a tuplestore with the rows of a step that runs only once. Its RTE is printed as a WITH
// query, and is marked as a self-reference so that no scope is searched for its definition.
inline void mark_as_spool(RangeTblEntry* entry) {
    entry->self_reference = true;
}

// A SpoolLookup names the spool with a WITH query's rows, or gives nothing to have it inlined.
using SpoolLookup = std::function<std::optional<std::string>(const CteReference&)>;

// Returns a detached copy of `root`, which needs no WITH clause around it. Each outside WITH query
// is read from its spool, or inlined if `spool_of` names none.
Node* detach(void* root, const Scope* scope, const SpoolLookup& spool_of = {});

}  // namespace infine::pg
