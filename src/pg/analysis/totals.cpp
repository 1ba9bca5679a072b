#include "pg/analysis/totals.h"

#include <array>
#include <set>
#include <string_view>

#include "core/runtime/interrupts.h"

namespace infine::pg {
namespace {

// min and max are missing, because they return one of their inputs, which may be an identifier.
constexpr auto kTotals =
    std::to_array<std::string_view>({"sum", "count", "avg", "stddev", "stddev_pop", "stddev_samp",
                                     "variance", "var_pop", "var_samp"});

bool is_totalling(Oid function) {
    const char* name = guarded([&] { return get_func_name(function); });
    return name != nullptr && std::ranges::count(kTotals, std::string_view(name)) > 0;
}

bool is_number(Node* expression) {
    return guarded([&] { return ::TypeCategory(exprType(expression)) == TYPCATEGORY_NUMERIC; });
}

// Returns the expressions whose values make up the node's value.
std::vector<Node*> operands_of(Node* node) {
    if (const auto* call = NODE_AS(FuncExpr, node)) {
        return elements<Node>(call->args);
    }
    if (const auto* operation = NODE_AS(OpExpr, node)) {
        return elements<Node>(operation->args);
    }
    if (const auto* choice = NODE_AS(CoalesceExpr, node)) {
        return elements<Node>(choice->args);
    }
    if (const auto* link = NODE_AS(SubLink, node); link && link->subLinkType == EXPR_SUBLINK) {
        return {as_node(output_entries(NODE_AS(Query, link->subselect)).front()->expr)};
    }
    return {};
}

// Returns the expression that computes the column, or null for a column of a table.
Node* definition_of(const QueryTree& tree, const TreeColumn& column) {
    if (column.expression) {
        return column.expression->written;
    }
    const FromItem* item = tree.steps[column.origin].item;
    if (item == nullptr || item->written == nullptr || item->written->rtekind != RTE_SUBQUERY ||
        item->written->subquery == nullptr) {
        return nullptr;
    }
    for (const TargetEntry* output : output_entries(item->written->subquery)) {
        if (output->resno == column.attribute) {
            return as_node(output->expr);
        }
    }
    return nullptr;
}

}  // namespace

bool is_total(const QueryTree& tree, const std::vector<ColumnId>& columns) {
    // A Var stands for a column of the tree only in a step's own expression, outside sub-queries.
    struct Pending {
        Node* node;
        bool has_tree_vars;
    };
    std::vector<Pending> pending;
    std::set<ColumnId> seen;
    const auto add_column = [&](ColumnId id) {
        Node* definition = seen.insert(id).second ? definition_of(tree, tree.columns[id]) : nullptr;
        if (definition != nullptr) {
            pending.push_back({definition, tree.columns[id].expression.has_value()});
        }
    };
    std::ranges::for_each(columns, add_column);
    while (!pending.empty()) {
        check_for_interrupts();
        const auto [node, has_tree_vars] = pending.back();
        pending.pop_back();
        if (!is_number(node)) {
            continue;
        }
        const auto* aggregate = NODE_AS(Aggref, node);
        const auto* window = NODE_AS(WindowFunc, node);
        if ((aggregate != nullptr && is_totalling(aggregate->aggfnoid)) ||
            (window != nullptr && is_totalling(window->winfnoid))) {
            return true;
        }
        if (const auto* var = NODE_AS(Var, node); var != nullptr && has_tree_vars) {
            add_column(column_of(var));
        }
        for (Node* operand : operands_of(node)) {
            pending.push_back({operand, has_tree_vars && !IsA(node, SubLink)});
        }
    }
    return false;
}

}  // namespace infine::pg
