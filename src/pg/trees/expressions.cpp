#include "pg/trees/expressions.h"

#include <algorithm>
#include <cstring>

#include "pg/values/value_coding.h"

namespace infine::pg {
namespace {

const Var* column_under_casts(Node* expression) {
    for (;;) {
        const auto* relabel = NODE_AS(RelabelType, expression);
        Node* inner = relabel ? as_node(relabel->arg) : without_implicit_cast(expression);
        if (inner == expression) {
            return NODE_AS(Var, expression);
        }
        expression = inner;
    }
}

bool is_volatile(Oid function, void* /*context*/) {
    return func_volatile(function) == PROVOLATILE_VOLATILE;
}

bool may_fail(Oid function, void* /*context*/) {
    switch (function) {
        // The numeric comparisons are not marked leakproof, but accept every value.
        case F_NUMERIC_EQ:
        case F_NUMERIC_NE:
        case F_NUMERIC_LT:
        case F_NUMERIC_LE:
        case F_NUMERIC_GT:
        case F_NUMERIC_GE:
            return false;
        default:
            return !get_func_leakproof(function);
    }
}

// LIKE fails only on a pattern that ends in its escape, or under a non-deterministic collation.
bool is_infallible_like(Node* node) {
    const auto* like = NODE_AS(OpExpr, node);
    if (like == nullptr || (like->opfuncid != F_TEXTLIKE && like->opfuncid != F_TEXTNLIKE)) {
        return false;
    }
    const auto* pattern = NODE_AS(Const, lsecond(like->args));
    return pattern != nullptr && !pattern->constisnull && OidIsValid(like->inputcollid) &&
           guarded([&] {
               return get_collation_isdeterministic(like->inputcollid) &&
                      std::strchr(TextDatumGetCString(pattern->constvalue), '\\') == nullptr;
           });
}

bool node_is_infallible(Node* node) {
    if (is_infallible_like(node)) {
        return true;
    }
    switch (nodeTag(node)) {
        case T_BoolExpr:
        case T_BooleanTest:
        case T_CaseExpr:
        case T_CaseTestExpr:
        case T_CoalesceExpr:
        case T_CollateExpr:
        case T_Const:
        case T_FromExpr:
        case T_JoinExpr:
        case T_List:
        case T_NullTest:
        case T_Param:
        case T_RangeTblRef:
        case T_RelabelType:
        case T_TargetEntry:
        case T_Var:
            return true;
        case T_DistinctExpr:
        case T_FuncExpr:
        case T_NullIfExpr:
        case T_OpExpr:
        case T_ScalarArrayOpExpr:
            return !guarded([&] { return check_functions_in_node(node, may_fail, nullptr); });
        case T_ArrayExpr:
            return !NODE_AS(ArrayExpr, node)->multidims;
        case T_SubLink: {
            const SubLinkType type = NODE_AS(SubLink, node)->subLinkType;
            return type == EXISTS_SUBLINK || type == ANY_SUBLINK || type == ALL_SUBLINK;
        }
        case T_Query: {
            const auto* query = NODE_AS(Query, node);
            return query->limitCount == nullptr && query->limitOffset == nullptr;
        }
        case T_RangeTblEntry: {
            const auto* entry = NODE_AS(RangeTblEntry, node);
            return entry->rtekind == RTE_JOIN || entry->rtekind == RTE_SUBQUERY ||
                   (entry->rtekind == RTE_RELATION && entry->relkind != RELKIND_VIEW &&
                    entry->relkind != RELKIND_FOREIGN_TABLE);
        }
        default:
            return false;
    }
}

bool is_found_by_name(Node* node) {
    const auto* call = NODE_AS(OpExpr, node);
    return call == nullptr || guarded([&] {
               return resolve_operator(get_opname(call->opno),
                                       exprType(strip_implicit_coercions(get_leftop(call))),
                                       exprType(strip_implicit_coercions(get_rightop(call)))) ==
                      call->opno;
           });
}

}  // namespace

std::optional<ColumnComparison> as_column_comparison(Node* condition) {
    const bool nulls_match = is_notclause(condition);
    const OpExpr* call = nulls_match ? NODE_AS(DistinctExpr, get_notclausearg(condition))
                                     : NODE_AS(OpExpr, condition);
    if (call == nullptr || list_length(call->args) != 2) {
        return std::nullopt;
    }
    const Var* left = column_under_casts(get_leftop(call));
    const Var* right = column_under_casts(get_rightop(call));
    if (left == nullptr || right == nullptr ||
        std::strcmp(guarded([&] { return get_opname(call->opno); }), "=") != 0) {
        return std::nullopt;
    }
    return ColumnComparison{left, right, call->opno, call->inputcollid, nulls_match};
}

bool codes_decide(const ColumnComparison& comparison) {
    return codes_decide_equality(comparison.comparison, comparison.left->vartype,
                                 comparison.right->vartype, comparison.left->varcollid,
                                 comparison.right->varcollid, comparison.collation);
}

bool is_infallible(Node* expression) {
    return std::ranges::all_of(nodes_in(expression), node_is_infallible, &NestedNode::node);
}

bool calls_volatile_function(Node* node) {
    return guarded([&] { return check_functions_in_node(node, is_volatile, nullptr); });
}

bool using_finds_its_operators(Node* node) {
    const auto* join = NODE_AS(JoinExpr, node);
    return join == nullptr || join->usingClause == NIL ||
           std::ranges::all_of(conjuncts(join->quals), is_found_by_name);
}

Oid resolve_operator(char* name, Oid left_type, Oid right_type) {
    HeapTuple row = oper(nullptr, lappend(NIL, makeString(name)), left_type, right_type, true, -1);
    if (row == nullptr) {
        return InvalidOid;
    }
    const Oid found = oprid(row);
    ReleaseSysCache(row);
    return found;
}

Node* without_implicit_cast(Node* expression) {
    if (const auto* relabel = NODE_AS(RelabelType, expression)) {
        return relabel->relabelformat == COERCE_IMPLICIT_CAST ? as_node(relabel->arg) : expression;
    }
    const auto* call = NODE_AS(FuncExpr, expression);
    if (call && call->funcformat == COERCE_IMPLICIT_CAST && list_length(call->args) == 1) {
        return as_node(linitial(call->args));
    }
    return expression;
}

}  // namespace infine::pg
