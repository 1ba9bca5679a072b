#include "pg/parsing/read_only.h"

#include <set>
#include <string>

#include "pg/trees/views.h"

namespace infine::pg {
namespace {

constexpr const char* kWhatToPass = "Pass one SELECT, or the name of a table or view.";

std::string command_name(Node* statement) {
    return guarded([&] { return GetCommandTagName(CreateCommandTag(statement)); });
}

[[noreturn]] void refuse_lock(LockClauseStrength strength, const std::string& place) {
    const std::string clause = guarded([&] { return LCS_asString(strength); });
    refuse(ERRCODE_FEATURE_NOT_SUPPORTED, place + " must not use " + clause,
           "Remove the locking clause: discovery only reads.");
}

const RowMarkClause* find_row_mark(const std::vector<NestedNode>& nodes) {
    for (const NestedNode& nested : nodes) {
        if (const auto* query = NODE_AS(Query, nested.node); query && query->rowMarks != NIL) {
            return static_cast<const RowMarkClause*>(linitial(query->rowMarks));
        }
    }
    return nullptr;
}

}  // namespace

RawStmt* require_one_select(const List* statements) {
    if (statements == NIL) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "query is empty", kWhatToPass);
    }
    if (list_length(statements) > 1) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE,
               "query must be one statement, not " + std::to_string(list_length(statements)),
               kWhatToPass);
    }
    auto* statement = static_cast<RawStmt*>(linitial(statements));
    if (!IsA(statement->stmt, SelectStmt)) {
        refuse(ERRCODE_FEATURE_NOT_SUPPORTED,
               "query must be a SELECT, not " + command_name(statement->stmt), kWhatToPass);
    }
    return statement;
}

void refuse_writing_syntax(const std::vector<Node*>& raw_nodes) {
    for (Node* node : raw_nodes) {
        const auto* cte = NODE_AS(CommonTableExpr, node);
        if (cte != nullptr && !IsA(cte->ctequery, SelectStmt)) {
            refuse(ERRCODE_FEATURE_NOT_SUPPORTED,
                   "WITH query \"" + std::string(cte->ctename) + "\" must be a SELECT, not " +
                       command_name(cte->ctequery),
                   "Run the data-modifying statement first: discovery only reads.");
        }
        const auto* select = NODE_AS(SelectStmt, node);
        if (select != nullptr && select->intoClause != nullptr) {
            refuse(ERRCODE_FEATURE_NOT_SUPPORTED, "query must not use SELECT INTO",
                   "Remove the INTO clause: discovery only reads.");
        }
        if (select != nullptr && select->lockingClause != NIL) {
            refuse_lock(static_cast<LockingClause*>(linitial(select->lockingClause))->strength,
                        "query");
        }
    }
}

void refuse_locking_views(Query* query) {
    std::vector<Oid> pending = views_in(nodes_in(query));
    std::set<Oid> seen;
    while (!pending.empty()) {
        const Oid view = pending.back();
        pending.pop_back();
        if (!seen.insert(view).second) {
            continue;
        }
        const std::vector<NestedNode> nodes = nodes_in(view_definition(view));
        if (const RowMarkClause* mark = find_row_mark(nodes)) {
            const std::string name = guarded([&] { return get_rel_name(view); });
            refuse_lock(mark->strength, "view \"" + name + "\"");
        }
        const std::vector<Oid> inner_views = views_in(nodes);
        pending.insert(pending.end(), inner_views.begin(), inner_views.end());
    }
}

void refuse_locking_policies(Query* rewritten) {
    if (const RowMarkClause* mark = find_row_mark(nodes_in(rewritten))) {
        refuse_lock(mark->strength, "a row security policy that the query meets");
    }
}

}  // namespace infine::pg
