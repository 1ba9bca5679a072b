// References to WITH queries, and how to lift a tree out of the query that defines them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

// A query, and those around it whose WITH queries it can see.
struct Scope {
    Query* query = nullptr;
    const Scope* outer = nullptr;
};

struct CteReference {
    RangeTblEntry* entry = nullptr;
    CommonTableExpr* cte = nullptr;
    // That of the query whose WITH clause defines it.
    const Scope* scope = nullptr;
};

// The references in `root`, which stands in `scope`, to WITH queries that it does not define.
std::vector<CteReference> outside_references(void* root, const Scope* scope);

// A SELECT that gives the WITH query's rows, to stand in the reference's scope.
Query* body_of(const CteReference& reference);

// A copy that stands in the query's own scope, and refers to its WITH queries from there.
Query* without_with_clause(const Query* query);

// A spool is printed as a WITH query, but no scope defines it.
inline void mark_as_spool(RangeTblEntry* entry) {
    entry->self_reference = true;
}

// The name of the spool that holds a WITH query's rows, or nothing to have it written out.
using SpoolLookup = std::function<std::optional<std::string>(const CteReference&)>;

// A copy of `root` that needs no WITH clause around it. Without a lookup, it needs no spool.
Node* detach(void* root, const Scope* scope, const SpoolLookup& spool_of = {});

}  // namespace infine::pg
