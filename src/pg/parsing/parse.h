// These functions turn the caller's text into an analysed SELECT that the caller may run.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

RawStmt* require_one_select(const List* statements);

void refuse_writing_syntax(const std::vector<Node*>& raw_nodes);

struct ParsedQuery {
    // The query is not rewritten, so its views are still relations.
    Query* query = nullptr;
    // The statement has no semicolon, and may end in a comment.
    std::string statement;
    // This map gives the `t` of each `t.c` and `t.*`, by location. A Var alone does not tell `t.k`
    // from the merged column `k` of a USING.
    std::map<int, std::string> qualifiers;
    // This set names all WITH queries, including those in views, so that spools avoid the names.
    std::set<std::string> cte_names;
    // The query reads these relations, directly or through views and partitions. They are locked.
    std::vector<Oid> relations;
};

// Raises PostgreSQL's own errors, with their position in `text`, and refuses anything but one
// read-only SELECT. Nothing is run. `prefix` is put before the text, unless that is a bare name.
ParsedQuery parse_query(const std::string& text, std::string_view prefix = {});

// Lists the nodes of a raw parse tree, parents first, but none inside a WITH query that writes.
std::vector<Node*> raw_nodes_in(Node* statement);

}  // namespace infine::pg
