// The check deparses a tree, analyses the text again in a subtransaction, and compares the
// fingerprints of the two trees. Nothing is run, and the cost is one parse analysis of the text.
//
// A fingerprint lists, in tree order, the objects that the names resolved to. Two trees with the
// same text mean the same if their fingerprints agree. equal() would be too strict, because a
// stored view keeps old column names and does not know of columns that were added later.
#include "pg/printing/read_back.h"

#include <algorithm>
#include <map>
#include <utility>

#include "pg/backend/compat.h"
#include "pg/backend/error_causes.h"
#include "pg/backend/memory_scope.h"
#include "pg/backend/subtransaction.h"
#include "pg/printing/deparse.h"
#include "pg/printing/names.h"

namespace infine::pg {
namespace {

// A Fingerprint, and the describe functions that fill it, are used only inside guarded().
struct Fingerprint {
    StringInfoData text;
    // This list holds the queries around the current node, innermost first.
    List* queries;

    template <typename... Numbers>
    void add(const Node* node, Numbers... numbers) {
        appendStringInfo(&text, " %d", static_cast<int>(nodeTag(node)));
        (appendStringInfo(&text, ":%lld", static_cast<long long>(numbers)), ...);
    }
};

// Returns which function of an RTE gives the attribute, and as which of its columns. The attribute
// number alone is unstable, since row types can grow. Other RTEs count as one function.
std::pair<int, int> function_and_column_of(const RangeTblEntry* entry, AttrNumber attribute) {
    std::pair<int, int> place{0, attribute};
    for (; entry->rtekind == RTE_FUNCTION && place.first < list_length(entry->functions);
         ++place.first) {
        const int count =
            static_cast<RangeTblFunction*>(list_nth(entry->functions, place.first))->funccolcount;
        if (place.second <= count) {
            break;
        }
        place.second -= count;
    }
    return place;
}

void describe_var(Node* node, Fingerprint& description) {
    const auto* var = castNode(Var, node);
    int item = var->varno;
    std::pair<int, int> place{0, var->varattno};
    if (static_cast<int>(var->varlevelsup) < list_length(description.queries)) {
        const List* entries = list_nth_node(Query, description.queries, var->varlevelsup)->rtable;
        place = function_and_column_of(rt_fetch(var->varno, entries), var->varattno);
        for (int index = 1; index < var->varno; ++index) {
            const RangeTblEntry* entry = rt_fetch(index, entries);
            item -= entry->rtekind == RTE_RELATION && !reads_relation(entry) ? 1 : 0;
        }
    }
    description.add(node, var->varlevelsup, item, place.first, place.second, var->vartype);
}

// Constants of a user's type are left out, since they may be printed untyped or as one array.
void describe_constant(Node* node, Fingerprint& description) {
    const auto* constant = castNode(Const, node);
    if (!constant->constisnull && constant->consttype < FirstNormalObjectId) {
        Oid output = InvalidOid;
        bool is_varlena = false;
        getTypeOutputInfo(constant->consttype, &output, &is_varlena);
        appendStringInfo(&description.text, " '%s'",
                         OidOutputFunctionCall(output, constant->constvalue));
    }
}

// The parser may move a built-in cast, as to an array's elements, with no change in meaning.
bool is_builtin_cast(const FuncExpr* call) {
    return call->funcid < FirstNormalObjectId &&
           (call->funcformat == COERCE_EXPLICIT_CAST || call->funcformat == COERCE_IMPLICIT_CAST);
}

void describe_node(Node* node, Fingerprint& description) {
    switch (nodeTag(node)) {
        case T_Var:
            return describe_var(node, description);
        case T_Const:
            return describe_constant(node, description);
        case T_FuncExpr:
            if (!is_builtin_cast(castNode(FuncExpr, node))) {
                description.add(node, castNode(FuncExpr, node)->funcid, exprInputCollation(node));
            }
            return;
        case T_OpExpr:
        case T_DistinctExpr:
        case T_NullIfExpr:
            return description.add(node, reinterpret_cast<OpExpr*>(node)->opno,
                                   exprInputCollation(node));
        case T_ScalarArrayOpExpr:
            return description.add(node, castNode(ScalarArrayOpExpr, node)->opno,
                                   exprInputCollation(node));
        case T_RowCompareExpr:
            for (int index = 0; index < list_length(castNode(RowCompareExpr, node)->opnos);
                 ++index) {
                description.add(node, list_nth_oid(castNode(RowCompareExpr, node)->opnos, index));
            }
            return;
        case T_Aggref:
            return description.add(node, castNode(Aggref, node)->aggfnoid,
                                   exprInputCollation(node));
        case T_WindowFunc:
            return description.add(node, castNode(WindowFunc, node)->winfnoid,
                                   exprInputCollation(node));
        case T_SortGroupClause:
            return description.add(node, castNode(SortGroupClause, node)->eqop,
                                   castNode(SortGroupClause, node)->sortop);
        case T_FieldSelect:
            return description.add(node, castNode(FieldSelect, node)->fieldnum);
        case T_CoerceViaIO:
        case T_CoalesceExpr:
        case T_CaseExpr:
        case T_MinMaxExpr:
            return description.add(node, exprType(node));
        case T_TargetEntry:
            return description.add(node, exprType(as_node(castNode(TargetEntry, node)->expr)));
        default:
            return;
    }
}

bool describe(Node* node, void* context) {
    if (node == nullptr) {
        return false;
    }
    CHECK_FOR_INTERRUPTS();
    auto& description = *static_cast<Fingerprint*>(context);
    if (auto* query = NODE_AS(Query, node)) {
        description.queries = lcons(query, description.queries);
        query_tree_walker(query, as_callback(describe), context,
                          QTW_EXAMINE_RTES_BEFORE | QTW_EXAMINE_SORTGROUP | QTW_IGNORE_JOINALIASES);
        description.queries = list_delete_first(description.queries);
    } else if (const auto* entry = NODE_AS(RangeTblEntry, node)) {
        if (reads_relation(entry)) {
            description.add(node, entry->relid, entry->inh);
        }
    } else {
        describe_node(node, description);
        expression_tree_walker(node, as_callback(describe), context);
    }
    return false;
}

// Lists the tree's relations, columns, functions, operators, types, collations and constants.
std::string fingerprint_of(Node* tree) {
    return guarded([&] {
        Fingerprint description{};
        initStringInfo(&description.text);
        describe(tree, &description);
        return description.text.data;
    });
}

constexpr const char* kOperands = "infine_operands";

// PlaceholderRelations are empty ephemeral relations that let a text's operands and spools resolve.
class PlaceholderRelations {
  public:
    struct Column {
        std::string name;
        Oid type;
        int32 typmod;
        Oid collation;
    };

    explicit PlaceholderRelations(void* tree) {
        for (const auto [node, depth] : nodes_in(tree)) {
            const auto* entry = NODE_AS(RangeTblEntry, node);
            if (entry != nullptr && entry->rtekind == RTE_CTE) {
                add_spool(*entry);
            }
        }
    }

    void add(const char* name, const std::vector<Column>& columns) {
        guarded([&] {
            if (get_ENR(environment_, name) != nullptr) {
                return;
            }
            auto* relation =
                static_cast<EphemeralNamedRelation>(palloc0(sizeof(EphemeralNamedRelationData)));
            relation->md.name = pstrdup(name);
            relation->md.enrtype = ENR_NAMED_TUPLESTORE;
            relation->md.tupdesc = CreateTemplateTupleDesc(static_cast<int>(columns.size()));
            AttrNumber number = 0;
            for (const Column& column : columns) {
                TupleDescInitEntry(relation->md.tupdesc, ++number, column.name.c_str(), column.type,
                                   column.typmod, 0);
                TupleDescInitEntryCollation(relation->md.tupdesc, number, column.collation);
            }
            register_ENR(environment_, relation);
        });
    }

    // Returns null if PostgreSQL rejects the text.
    Query* analyse(const std::string& sql) const {
        Query* query = nullptr;
        try {
            in_read_only_subtransaction([&] {
                query = guarded([&] {
                    auto* raw = linitial_node(RawStmt, raw_parser(sql.c_str(), RAW_PARSE_DEFAULT));
                    return parse_analyze_fixedparams(raw, sql.c_str(), nullptr, 0, environment_);
                });
            });
        } catch (const PgError& error) {
            if (cause_of(*error.data(), Stage::kParsing) == ErrorCause::kEnvironment) {
                throw;
            }
        }
        return query;
    }

  private:
    // A WITH query that the text itself defines hides the placeholder of that name, which is
    // harmless.
    void add_spool(const RangeTblEntry& entry) {
        std::vector<Column> columns;
        for (int index = 0; index < list_length(entry.coltypes); ++index) {
            columns.push_back({"c" + std::to_string(index + 1), list_nth_oid(entry.coltypes, index),
                               list_nth_int(entry.coltypmods, index),
                               list_nth_oid(entry.colcollations, index)});
        }
        add(entry.ctename, columns);
    }

    QueryEnvironment* environment_ = guarded(create_queryEnv);
};

// Most quals are of this form, which no user's cast or overload can affect, so they need no check.
bool is_column_or_builtin_comparison(Node* expression) {
    const auto* call = NODE_AS(OpExpr, expression);
    if (call == nullptr || call->opno >= FirstNormalObjectId || list_length(call->args) != 2) {
        return IsA(expression, Var);
    }
    const auto* left = NODE_AS(Var, linitial(call->args));
    const auto* right = NODE_AS(Var, lsecond(call->args));
    // The text finds the same operator if the columns have exactly its input types: the parser
    // prefers it to any that needs a cast, and the deparser adds its schema if another hides it.
    return left != nullptr && right != nullptr && guarded([&] {
               Oid left_type = InvalidOid;
               Oid right_type = InvalidOid;
               op_input_types(call->opno, &left_type, &right_type);
               return left_type == left->vartype && right_type == right->vartype;
           });
}

}  // namespace

bool expression_reads_back(Node* expression) {
    if (is_column_or_builtin_comparison(expression)) {
        return true;
    }
    const ScratchMemory scratch;
    Node* expected = with_merged_columns_written_out(expression);
    ColumnNames names;
    std::map<ColumnId, AttrNumber> attributes;
    std::vector<PlaceholderRelations::Column> operands;
    for (Var* var : free_vars(expected)) {
        const auto [known, is_new] = attributes.try_emplace(column_of(var), operands.size() + 1);
        if (is_new) {
            operands.push_back({"c" + std::to_string(known->second), var->vartype, var->vartypmod,
                                var->varcollid});
            names[column_of(var)] = {"s", operands.back().name};
        }
        var->varno = 1;
        var->varattno = known->second;
    }
    PlaceholderRelations placeholders(expression);
    placeholders.add(kOperands, operands);
    const Query* query = placeholders.analyse("SELECT " + deparse(expression, names, {}) +
                                              " FROM " + kOperands + " s");
    return query != nullptr && list_length(query->targetList) == 1 &&
           fingerprint_of(as_node(linitial_node(TargetEntry, query->targetList)->expr)) ==
               fingerprint_of(expected);
}

bool item_reads_back(const RangeTblEntry* entry, const std::vector<std::string>& column_names) {
    const ScratchMemory scratch;
    RangeTblEntry* copy = copy_of(entry);
    Query* query = PlaceholderRelations(copy).analyse("SELECT FROM " +
                                                      deparse_item(entry, "s", column_names, {}));
    if (query == nullptr ||
        fingerprint_of(as_node(query)) !=
            fingerprint_of(with_merged_columns_written_out(as_node(select_from(copy))))) {
        return false;
    }
    // Each name must find the column that it stands for. Dropped columns have none.
    const RangeTblEntry* read = rt_fetch(1, query->rtable);
    const std::vector<std::string> found = strings_in(read->eref->colnames);
    for (std::size_t index = 0; index < column_names.size(); ++index) {
        const auto attribute = static_cast<AttrNumber>(index + 1);
        const bool is_dropped = index < found.size() && found[index].empty();
        if (!is_dropped &&
            (index >= found.size() || found[index] != column_names[index] ||
             function_and_column_of(read, attribute) != function_and_column_of(entry, attribute))) {
            return false;
        }
    }
    return true;
}

}  // namespace infine::pg
