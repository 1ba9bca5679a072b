// The caller's text passes through PostgreSQL's parser, analyser, rewriter and planner, and the
// executor is started as for EXPLAIN to check privileges. Anything that writes or locks rows is
// refused before the phase that would take its stronger lock. The exception is a locking clause in
// a row security policy, which appears only after rewriting.
#include "pg/parsing/parse.h"

#include <cctype>

#include "pg/backend/citus.h"
#include "pg/backend/compat.h"
#include "pg/backend/memory_scope.h"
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

// Row security policies appear only when the query is rewritten.
void refuse_locking_policies(Query* rewritten) {
    if (const RowMarkClause* mark = find_row_mark(nodes_in(rewritten))) {
        refuse_lock(mark->strength, "a row security policy that the query meets");
    }
}

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::string_view kTablePrefix = "TABLE ";

// A SourceText is the caller's text, with the length of the prefix that was put before it.
struct SourceText {
    const char* text = nullptr;
    int prefix_length = 0;
};

// Makes an error's position refer to the caller's text, and not to the statement that called
// InFine.
void move_position_to_text(void* argument) {
    const auto& origin = *static_cast<const SourceText*>(argument);
    const int position = geterrposition();
    if (position > 0) {
        errposition(0);
        internalerrposition(Max(position - origin.prefix_length, 1));
        internalerrquery(origin.text);
    }
}

template <typename Body>
auto guarded_at(SourceText origin, Body body) {
    return guarded([&] {
        ErrorContextCallback callback{error_context_stack, move_position_to_text, &origin};
        error_context_stack = &callback;
        const auto result = body();
        error_context_stack = callback.previous;
        return result;
    });
}

// Each character of the mark becomes one space, so that error positions do not move.
std::string blank_byte_order_mark(std::string text) {
    if (text.starts_with(kByteOrderMark)) {
        if (GetDatabaseEncoding() == PG_UTF8) {
            text.replace(0, kByteOrderMark.size(), 1, ' ');
        } else if (pg_database_encoding_max_length() == 1) {
            text.replace(0, kByteOrderMark.size(), kByteOrderMark.size(), ' ');
        }
    }
    return text;
}

bool starts_word(unsigned char first) {
    return std::isalpha(first) != 0 || first == '_' || first == '"' || IS_HIGHBIT_SET(first);
}

// Returns whether the text is only words with dots between them. Call it inside guarded().
bool is_bare_name(const char* text) {
    core_yy_extra_type state;
    core_yyscan_t scanner = scanner_init(text, &state, &ScanKeywords, ScanKeywordTokens);
    state.escape_string_warning = false;
    core_YYSTYPE value;
    YYLTYPE location = 0;
    const auto next = [&] { return core_yylex(&value, &location, scanner); };

    int token = next();
    // The word SELECT is not taken for a name, because by itself it is a query with no columns.
    bool is_name = token != ScanKeywordTokens[ScanKeywordLookup("select", &ScanKeywords)];
    while (is_name) {
        is_name = token != 0 && starts_word(text[location]);
        token = next();
        if (token != '.') {
            break;
        }
        token = next();
    }
    while (is_name && token == ';') {
        token = next();
    }
    scanner_finish(scanner);
    return is_name && token == 0;
}

bool list_raw_node(Node* node, void* context) {
    if (node == nullptr) {
        return false;
    }
    auto& nodes = *static_cast<List**>(context);
    nodes = lappend(nodes, node);
    // A WITH query that writes is refused, and the walker does not know every such statement.
    if (const auto* cte = NODE_AS(CommonTableExpr, node); cte && !IsA(cte->ctequery, SelectStmt)) {
        return false;
    }
    return raw_expression_tree_walker(node, as_callback(list_raw_node), context);
}

std::map<int, std::string> find_qualifiers(const std::vector<Node*>& raw_nodes) {
    std::map<int, std::string> qualifiers;
    for (Node* node : raw_nodes) {
        const auto* reference = NODE_AS(ColumnRef, node);
        if (reference == nullptr || list_length(reference->fields) < 2) {
            continue;
        }
        void* field = list_nth(reference->fields, list_length(reference->fields) - 2);
        if (const auto* qualifier = NODE_AS(String, field)) {
            qualifiers.emplace(reference->location, qualifier->sval);
        }
    }
    return qualifiers;
}

// Starting the executor, as EXPLAIN does, checks the privileges on tables, columns and functions.
const PlannedStmt* check_privileges(Query* rewritten, const char* source, SourceText origin) {
    return guarded_at(origin, [&] {
        PlannedStmt* plan = pg_plan_query(rewritten, source, 0, nullptr);
        QueryDesc* execution = CreateQueryDesc(plan, source, GetActiveSnapshot(), InvalidSnapshot,
                                               None_Receiver, nullptr, nullptr, 0);
        ExecutorStart(execution, EXEC_FLAG_EXPLAIN_ONLY);
        ExecutorEnd(execution);
        FreeQueryDesc(execution);
        return plan;
    });
}

std::set<std::string> find_cte_names(Query* rewritten) {
    std::set<std::string> names;
    for (const NestedNode& nested : nodes_in(rewritten)) {
        if (const auto* cte = NODE_AS(CommonTableExpr, nested.node)) {
            names.emplace(cte->ctename);
        }
    }
    return names;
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

std::vector<Node*> raw_nodes_in(Node* statement) {
    List* nodes = NIL;
    guarded([&] { list_raw_node(statement, static_cast<void*>(&nodes)); });
    return elements<Node>(nodes);
}

ParsedQuery parse_query(const std::string& text, std::string_view prefix) {
    std::string source = blank_byte_order_mark(text);
    SourceText origin{.text = text.c_str()};
    if (guarded_at(origin, [&] { return is_bare_name(source.c_str()); })) {
        prefix = kTablePrefix;
    }
    source.insert(0, prefix);
    origin.prefix_length = static_cast<int>(prefix.size());

    RawStmt* raw = require_one_select(
        guarded_at(origin, [&] { return raw_parser(source.c_str(), RAW_PARSE_DEFAULT); }));
    const std::vector<Node*> raw_nodes = raw_nodes_in(raw->stmt);
    refuse_writing_syntax(raw_nodes);

    ParsedQuery parsed;
    parsed.qualifiers = find_qualifiers(raw_nodes);
    parsed.statement = source.substr(Max(raw->stmt_location, 0),
                                     raw->stmt_len > 0 ? raw->stmt_len : std::string::npos);
    parsed.query = guarded_at(origin, [&] {
        return parse_analyze_fixedparams(raw, source.c_str(), nullptr, 0, nullptr);
    });

    const ScratchMemory scratch;
    refuse_locking_views(parsed.query);
    Query* copy = copy_of(parsed.query);
    Query* rewritten =
        guarded_at(origin, [&] { return static_cast<Query*>(linitial(QueryRewrite(copy))); });
    refuse_locking_policies(rewritten);
    parsed.cte_names = find_cte_names(rewritten);
    // Citus's plans leave out the tables that its workers read.
    for (const NestedNode& nested :
         is_citus_installed() ? nodes_in(rewritten) : std::vector<NestedNode>()) {
        const auto* entry = NODE_AS(RangeTblEntry, nested.node);
        if (entry != nullptr && entry->rtekind == RTE_RELATION) {
            parsed.relations.push_back(entry->relid);
        }
    }
    const List* relations = check_privileges(rewritten, source.c_str(), origin)->relationOids;
    for (int index = 0; index < list_length(relations); ++index) {
        parsed.relations.push_back(list_nth_oid(relations, index));
    }
    return parsed;
}

}  // namespace infine::pg
