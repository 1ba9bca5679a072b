#include "pg/printing/meaning.h"

#include "pg/backend/compat.h"

namespace infine::pg {
namespace {

// All of this runs inside guarded().
struct Description {
    StringInfoData text;
    // Those around the node, innermost first.
    List* queries;

    template <typename... Numbers>
    void add(const Node* node, Numbers... numbers) {
        appendStringInfo(&text, " %d", static_cast<int>(nodeTag(node)));
        (appendStringInfo(&text, ":%lld", static_cast<long long>(numbers)), ...);
    }
};

void describe_var(Node* node, Description& description) {
    const auto* var = castNode(Var, node);
    int item = var->varno;
    std::pair<int, int> place{0, var->varattno};
    if (static_cast<int>(var->varlevelsup) < list_length(description.queries)) {
        const List* entries = list_nth_node(Query, description.queries, var->varlevelsup)->rtable;
        place = place_in_item(rt_fetch(var->varno, entries), var->varattno);
        for (int index = 1; index < var->varno; ++index) {
            const RangeTblEntry* entry = rt_fetch(index, entries);
            item -= entry->rtekind == RTE_RELATION && !reads_relation(entry) ? 1 : 0;
        }
    }
    description.add(node, var->varlevelsup, item, place.first, place.second, var->vartype);
}

// A constant of a user's type may be printed without its type, and a list of them as one array.
void describe_constant(Node* node, Description& description) {
    const auto* constant = castNode(Const, node);
    if (!constant->constisnull && constant->consttype < FirstNormalObjectId) {
        Oid output = InvalidOid;
        bool is_varlena = false;
        getTypeOutputInfo(constant->consttype, &output, &is_varlena);
        appendStringInfo(&description.text, " '%s'",
                         OidOutputFunctionCall(output, constant->constvalue));
    }
}

// The parser may put a built-in cast elsewhere, as on an array's elements. It means the same.
bool is_builtin_cast(const FuncExpr* call) {
    return call->funcid < FirstNormalObjectId &&
           (call->funcformat == COERCE_EXPLICIT_CAST || call->funcformat == COERCE_IMPLICIT_CAST);
}

void describe_node(Node* node, Description& description) {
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
    auto& description = *static_cast<Description*>(context);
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

}  // namespace

std::string meaning_of(Node* tree) {
    return guarded([&] {
        Description description{};
        initStringInfo(&description.text);
        describe(tree, &description);
        return description.text.data;
    });
}

std::pair<int, int> place_in_item(const RangeTblEntry* entry, AttrNumber attribute) {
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

}  // namespace infine::pg
