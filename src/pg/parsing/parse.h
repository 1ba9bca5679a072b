// From the caller's text to an analysed SELECT that the caller may run.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

struct ParsedQuery {
    // Not rewritten: its views are still relations.
    Query* query = nullptr;
    // The statement without its semicolon. It may end in a comment.
    std::string statement;
    // The `t` of each `t.c` and `t.*`, by location. A Var alone does not tell `t.k` from the
    // merged column `k` of a USING.
    std::map<int, std::string> qualifiers;
    // The names of all WITH queries, those in views too.
    std::set<std::string> cte_names;
    // All that the query reads, through views and partitions too. They are locked.
    std::vector<Oid> relations;
};

// Raises PostgreSQL's own errors, with their position in `text`, and refuses all that is not one
// read-only SELECT. Nothing is run. `prefix` goes before any text but a relation's name.
ParsedQuery parse_query(const std::string& text, std::string_view prefix = {});

// Every node of a raw parse tree, parents first, but none inside a WITH query that writes.
std::vector<Node*> raw_nodes_in(Node* statement);

}  // namespace infine::pg
