// Opacity decides which queries are opaque, that is, not taken apart into steps, and which must not
// be run twice.
#pragma once

#include <map>

#include "pg/trees/nodes.h"
#include "pg/trees/with_queries.h"

namespace infine::pg {

// Results for views and WITH queries are cached, since exponentially many paths may lead to them.
class Opacity {
  public:
    // Without `expands_all_steps`, groupings, windows, set operations and LIMIT make a SELECT
    // opaque.
    explicit Opacity(bool expands_all_steps) : expands_all_steps_(expands_all_steps) {}

    // Returns whether the SELECT as a whole is one opaque step.
    bool is_opaque(Query* query, const Scope* outer);

    // A WITH query is also opaque if that is needed for all its references to see the same rows.
    bool is_opaque(const CteReference& reference);

    // Returns whether a WITH query is kept in a spool, for the SQL that refers to it.
    bool runs_once(const CteReference& reference);

    // Returns whether the query, or a view or WITH query that it reads, has anything volatile.
    bool is_volatile(const CteReference& reference);
    bool is_volatile(Query* query) { return nondeterminism_in(query).is_volatile; }
    // These two return whether two reads might give different rows, even under one snapshot.
    bool view_may_vary(Oid view);
    bool may_vary(Query* query);
    // Returns whether the result can depend on the order of the input rows, and so on the plan.
    bool depends_on_order(Node* query) { return nondeterminism_in(query).depends_on_order; }

  private:
    struct Nondeterminism {
        bool is_volatile = false;
        // The tree has a function in FROM, or a clause for which has_opaque_clause() holds.
        bool may_vary = false;
        // The tree has a construct such as LIMIT, or a sum of floats.
        bool depends_on_order = false;
    };

    bool can_expand_stages(Query* query, const Scope* outer);
    bool has_opaque_part(Query* query);
    Nondeterminism nondeterminism_in(void* root);
    Nondeterminism nondeterminism_of_view(Oid view);

    bool expands_all_steps_;
    std::map<Oid, Nondeterminism> views_;
    std::map<const CommonTableExpr*, bool> volatile_ctes_;
};

}  // namespace infine::pg
