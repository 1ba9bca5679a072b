#include "pg/sql/join_clauses.h"

#include <algorithm>
#include <vector>

#include "pg/printing/names.h"

namespace infine::pg {
namespace {

bool reads_only(const QueryTree& tree, StepId input, Node* expression) {
    const std::vector<Var*> vars = free_vars(expression);
    return !vars.empty() && std::ranges::all_of(vars, [&](const Var* var) {
        return tree.carries(input, column_of(var));
    });
}

// Tells whether the condition is an operator that passes `test` and has one join input on each
// side.
bool joins_by(const QueryTree& tree, const TreeStep& join, const Condition& condition,
              bool (*test)(Oid, Oid)) {
    const auto* call = NODE_AS(OpExpr, condition.expression.written);
    if (call == nullptr || list_length(call->args) != 2) {
        return false;
    }
    const auto has_left_operand_on = [&](std::size_t side) {
        return reads_only(tree, join.inputs[side], get_leftop(call)) &&
               reads_only(tree, join.inputs[1 - side], get_rightop(call));
    };
    return (has_left_operand_on(0) || has_left_operand_on(1)) &&
           guarded([&] { return test(call->opno, exprType(get_leftop(call))); });
}

std::string always_false(const std::string& alias) {
    return "((" + identifier(alias) + ".* IS NULL) IS NULL)";
}

}  // namespace

bool needs_hash_key(const QueryTree& tree, const TreeStep& join) {
    const auto is_hashed = [&](const Condition& condition) {
        return joins_by(tree, join, condition, op_hashjoinable);
    };
    const auto is_merged = [&](const Condition& condition) {
        return IsA(condition.expression.written, Const) ||
               joins_by(tree, join, condition, op_mergejoinable);
    };
    return join.op == Operator::kFullJoin && std::ranges::none_of(join.conditions, is_hashed) &&
           !std::ranges::all_of(join.conditions, is_merged);
}

std::string constant_hash_key(const std::string& left_alias, const std::string& right_alias) {
    return always_false(left_alias) + " OPERATOR(pg_catalog.=) " + always_false(right_alias);
}

std::string function_join_sql(const LateralFunction& function,
                              const std::function<std::string(const Expression&)>& print) {
    std::vector<std::string> calls;
    for (const auto& [expression, definitions] : function.calls) {
        calls.push_back(print(expression) +
                        (definitions.empty() ? "" : " AS (" + definitions + ")"));
    }
    const bool is_simple = calls.size() == 1 && function.calls[0].column_definitions.empty();
    return (function.is_outer ? " LEFT JOIN LATERAL " : " CROSS JOIN LATERAL ") +
           (is_simple ? calls[0] : "ROWS FROM (" + separated(calls, ", ") + ")") +
           (function.has_ordinality ? " WITH ORDINALITY " : " ");
}

}  // namespace infine::pg
