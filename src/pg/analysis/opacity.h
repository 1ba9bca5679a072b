// Which queries are not taken apart into steps, and which must not be run twice.
#pragma once

#include <map>

#include "pg/trees/nodes.h"
#include "pg/trees/with_queries.h"

namespace infine::pg {

// It remembers views and WITH queries, which a query can reach by exponentially many paths.
class Opacity {
  public:
    // Unless it `looks_through` them, a grouping, a window, a set operation and a cut are opaque.
    explicit Opacity(bool looks_through) : looks_through_(looks_through) {}

    // Whether the SELECT as a whole is one opaque step.
    bool is_opaque(Query* query, const Scope* outer);

    // The same for a WITH query, whose references must all see the same rows.
    bool is_opaque(const CteReference& reference);

    // Whether a WITH query is kept in a spool, for the texts that refer to it.
    bool runs_once(const CteReference& reference);

    // Whether anything in it, or in the views and WITH queries that it reads, is volatile.
    bool is_volatile(const CteReference& reference);
    bool is_volatile(Query* query) { return hazards_in(query).is_volatile; }
    // Whether two reads might differ, even under one snapshot.
    bool view_may_vary(Oid view);
    bool may_vary(Query* query);
    // Whether its result can depend on the order in which rows arrive, and so on the plan.
    bool depends_on_order(Node* query) { return hazards_in(query).depends_on_order; }

  private:
    struct Hazards {
        bool is_volatile = false;
        // It has some construct that is opaque.
        bool may_vary = false;
        // It has one such as LIMIT or a sum of floats.
        bool depends_on_order = false;
    };

    bool can_look_through(Query* query, const Scope* outer);
    bool has_opaque_part(Query* query);
    Hazards hazards_in(void* root);
    Hazards hazards_of_view(Oid view);

    bool looks_through_;
    std::map<Oid, Hazards> views_;
    std::map<const CommonTableExpr*, bool> volatile_ctes_;
};

}  // namespace infine::pg
