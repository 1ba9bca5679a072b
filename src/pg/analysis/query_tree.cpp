#include "pg/analysis/query_tree.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "pg/trees/size_limits.h"

namespace infine::pg {

std::string attribute_name(const FromItem& item, AttrNumber attribute) {
    if (attribute > 0) {
        return item.column_names.at(attribute - 1);
    }
    return guarded([&] { return get_attname(item.written->relid, attribute, false); });
}

StepId QueryTree::add_step(Operator op, const std::vector<StepId>& inputs) {
    check_step_count(steps.size() + 1);
    const auto id = static_cast<StepId>(steps.size());
    TreeStep& step = steps.emplace_back();
    step.op = op;
    step.inputs = inputs;
    for (const StepId input : inputs) {
        steps[input].parent = id;
    }
    return id;
}

StepId QueryTree::add_leaf(FromItem* item, std::string alias) {
    const StepId id = add_step(item->is_relation ? Operator::kTable : Operator::kOpaque, {});
    steps[id].item = item;
    steps[id].alias = std::move(alias);
    return id;
}

void QueryTree::set_input(StepId step, std::size_t side, StepId input) {
    assert(side < steps[step].inputs.size() && input != step);
    steps[step].inputs[side] = input;
    steps[input].parent = step;
}

ColumnId QueryTree::attribute_column(StepId leaf, const Var* var) {
    return attribute_column(leaf, var->varattno, reinterpret_cast<const Node*>(var));
}

ColumnId QueryTree::attribute_column(StepId leaf, const TargetEntry* output) {
    return attribute_column(leaf, output->resno, as_node(output->expr));
}

ColumnId QueryTree::attribute_column(StepId leaf, AttrNumber attribute, const Node* type_source) {
    auto& attributes = steps[leaf].attributes;
    if (const auto known = attributes.find(attribute); known != attributes.end()) {
        return known->second;
    }
    const ColumnId id = add_column(leaf, type_source);
    columns[id].attribute = attribute;
    attributes.emplace(attribute, id);
    return id;
}

ColumnId QueryTree::add_expression(StepId origin, Expression expression) {
    assert(std::ranges::is_sorted(expression.operands));
    const ColumnId id = add_column(origin, expression.written);
    columns[id].expression = std::move(expression);
    return id;
}

ColumnId QueryTree::add_column(StepId origin, const Node* type_source) {
    const auto id = static_cast<ColumnId>(columns.size());
    Var* reference = guarded([&] {
        return makeVar(static_cast<int>(id + 1), 1, exprType(type_source), exprTypmod(type_source),
                       exprCollation(type_source), 0);
    });
    TreeColumn& column = columns.emplace_back();
    column.origin = origin;
    column.reference = as_node(reference);
    return id;
}

bool QueryTree::carries(StepId step, ColumnId column) const {
    assert(step < steps.size() && column < columns.size());
    std::optional<StepId> at = columns[column].origin;
    while (at && *at != step) {
        at = steps[*at].parent;
    }
    return at.has_value();
}

bool QueryTree::carries_all(StepId step, const std::vector<ColumnId>& wanted) const {
    return std::ranges::all_of(wanted, [&](ColumnId column) { return carries(step, column); });
}

}  // namespace infine::pg
