#include "pg/parsing/pinned_text.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <vector>

#include "pg/backend/compat.h"
#include "pg/backend/memory_scope.h"
#include "pg/printing/names.h"
#include "pg/trees/nodes.h"

namespace infine::pg {
namespace {

RawStmt* raw_statement(const std::string& statement) {
    return guarded(
        [&] { return linitial_node(RawStmt, raw_parser(statement.c_str(), RAW_PARSE_DEFAULT)); });
}

Query* rewritten_statement(const std::string& statement) {
    RawStmt* raw = raw_statement(statement);
    return guarded([&] {
        Query* query = parse_analyze_fixedparams(raw, statement.c_str(), nullptr, 0, nullptr);
        return static_cast<Query*>(linitial(QueryRewrite(query)));
    });
}

struct NamesInStatement {
    // This list names the WITH queries that are in scope at the current node.
    List* with_queries = NIL;
    // The walk collects the TypeNames, the ColumnRefs, and the RangeVars that name no WITH query.
    List* found = NIL;
};

bool is_with_query(const RangeVar& name, const List* with_queries) {
    for (int index = 0; name.schemaname == nullptr && index < list_length(with_queries); ++index) {
        if (strcmp(static_cast<const char*>(list_nth(with_queries, index)), name.relname) == 0) {
            return true;
        }
    }
    return false;
}

// A WITH query is in scope in its siblings that follow it, or in all of them under RECURSIVE.
// Call it inside guarded().
bool collect_names(Node* node, void* context) {
    auto& names = *static_cast<NamesInStatement*>(context);
    if (node == nullptr || IsA(node, WithClause)) {
        return false;
    }
    const auto* relation = NODE_AS(RangeVar, node);
    if (relation != nullptr ? !is_with_query(*relation, names.with_queries)
                            : IsA(node, TypeName) || IsA(node, ColumnRef)) {
        names.found = lappend(names.found, node);
    }
    const int outer_count = list_length(names.with_queries);
    if (const auto* select = NODE_AS(SelectStmt, node); select && select->withClause) {
        const WithClause& with = *select->withClause;
        for (int index = 0; with.recursive && index < list_length(with.ctes); ++index) {
            names.with_queries = lappend(names.with_queries,
                                         list_nth_node(CommonTableExpr, with.ctes, index)->ctename);
        }
        for (int index = 0; index < list_length(with.ctes); ++index) {
            auto* query = list_nth_node(CommonTableExpr, with.ctes, index);
            collect_names(query->ctequery, context);
            names.with_queries = lappend(names.with_queries, query->ctename);
        }
    }
    raw_expression_tree_walker(node, as_callback(collect_names), context);
    names.with_queries = list_truncate(names.with_queries, outer_count);
    return false;
}

// A QualifiedName is a run of words with dots between them, in any part of the statement.
struct QualifiedName {
    int location;
    // The second word starts at this offset.
    int rest_location;
    int words;
    bool starts_with_pg_temp;
};

// Returns a list of the QualifiedNames of several words. Call it inside guarded().
List* scan_qualified_names(const char* text) {
    core_yy_extra_type state;
    core_yyscan_t scanner = scanner_init(text, &state, &ScanKeywords, ScanKeywordTokens);
    state.escape_string_warning = false;
    core_YYSTYPE value;
    YYLTYPE location = 0;
    List* names = NIL;
    QualifiedName name{};
    bool follows_dot = false;
    for (int token = -1; token != 0;) {
        value.str = nullptr;
        token = core_yylex(&value, &location, scanner);
        if (follows_dot) {
            name.rest_location = name.words++ == 1 ? location : name.rest_location;
        } else if (token != '.') {
            // After a bracket, the words are the fields of a value.
            if (name.words > 1 && strchr(")]$", text[name.location]) == nullptr) {
                auto* copy = static_cast<QualifiedName*>(palloc(sizeof name));
                *copy = name;
                names = lappend(names, copy);
            }
            const bool may_be_word = token != 0 && strchr("pP\"", text[location]) != nullptr;
            name = {location, location, 1,
                    may_be_word && value.str != nullptr &&
                        std::string_view(value.str).starts_with("pg_temp")};
        }
        follows_dot = token == '.';
    }
    scanner_finish(scanner);
    return names;
}

[[noreturn]] void refuse_temporary(const std::string& object) {
    refuse(ERRCODE_INVALID_OBJECT_DEFINITION, "cannot watch a query that uses " + object,
           "Use a permanent or an unlogged one. To test a rule in this session only, call "
           "infine_assert.",
           "The job that verifies a watch runs in another session.");
}

// Returns InvalidOid if the name stands for no table or type.
Oid schema_of(Node* name) {
    return guarded([&] {
        if (const auto* relation = NODE_AS(RangeVar, name)) {
            return get_rel_namespace(RangeVarGetRelid(relation, NoLock, true));
        }
        const Oid type = LookupTypeNameOid(nullptr, castNode(TypeName, name), true);
        return OidIsValid(type)
                   ? GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace, ObjectIdGetDatum(type))
                   : InvalidOid;
    });
}

struct TextEdit {
    int removed_bytes = 0;
    std::string inserted{};
};

}  // namespace

std::string pinned_text(const std::string& statement) {
    const ScratchMemory scratch;
    NamesInStatement names;
    Node* root = raw_statement(statement)->stmt;
    guarded([&] { collect_names(root, &names); });

    // Edits are made from the end of the text, so that none moves the location of a later one.
    std::map<int, TextEdit, std::greater<>> edits;
    std::set<int> column_locations;
    for (Node* name : elements<Node>(names.found)) {
        if (const auto* column = NODE_AS(ColumnRef, name)) {
            column_locations.insert(column->location);
            continue;
        }
        const Oid schema = schema_of(name);
        const auto* relation = NODE_AS(RangeVar, name);
        if (guarded([&] { return isAnyTempNamespace(schema); })) {
            refuse_temporary(relation != nullptr
                                 ? "temporary relation \"" + std::string(relation->relname) + '"'
                                 : "a temporary type");
        }
        if (relation != nullptr && relation->schemaname == nullptr && OidIsValid(schema)) {
            const char* schema_name = guarded([&] { return get_namespace_name(schema); });
            edits[relation->location].inserted = identifier(schema_name) + '.';
        }
    }
    for (const QualifiedName* name : elements<QualifiedName>(
             guarded([&] { return scan_qualified_names(statement.c_str()); }))) {
        const bool is_column = column_locations.contains(name->location);
        if (name->starts_with_pg_temp && !is_column) {
            refuse_temporary("a temporary function or operator");
        }
        if (name->words == (is_column ? 4 : 3)) {
            edits[name->location].removed_bytes = name->rest_location - name->location;
        }
    }

    std::string text = statement;
    for (const auto& [location, edit] : edits) {
        // A quoted name needs no space after FROM, but the name that takes its place may.
        const bool is_spaced =
            std::string_view(" \n\t(,").find(text.at(location - 1)) != std::string_view::npos;
        text.replace(location, edit.removed_bytes, (is_spaced ? "" : " ") + edit.inserted);
    }
    return text;
}

std::set<std::string> settings_read_by(const std::string& statement) {
    const ScratchMemory scratch;
    std::set<std::string> settings;
    for (const NestedNode& nested : nodes_in(rewritten_statement(statement))) {
        const auto* call = NODE_AS(FuncExpr, nested.node);
        if (call == nullptr || (call->funcid != F_CURRENT_SETTING_TEXT &&
                                call->funcid != F_CURRENT_SETTING_TEXT_BOOL)) {
            continue;
        }
        if (const auto* name = NODE_AS(Const, linitial(call->args)); name && !name->constisnull) {
            settings.emplace(guarded([&] {
                const char* written = TextDatumGetCString(name->constvalue);
                return asc_tolower(written, strlen(written));
            }));
        }
    }
    return settings;
}

void resolve_names(const std::string& statement) {
    const ScratchMemory scratch;
    rewritten_statement(statement);
}

}  // namespace infine::pg
