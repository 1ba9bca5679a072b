// This file translates the QueryTree into the core's Plan, in three passes. The first marks the
// columns that outputs, quals, primary keys and DISTINCT need, so that no others are read. The
// second describes each step, and the third each column and output.
//
// A step is composable if the core can derive its rows from those of its inputs. Each of its quals
// must then be an equality that codes decide, or a filter: a column that PostgreSQL computes on one
// input, true where the quals hold and NULL elsewhere. A step is infallible if no row can make it
// raise an error.
#include "pg/analysis/make_plan.h"

#include <array>
#include <cassert>
#include <optional>
#include <set>
#include <utility>

#include "core/runtime/interrupts.h"
#include "pg/analysis/totals.h"
#include "pg/backend/compat.h"
#include "pg/trees/expressions.h"
#include "pg/trees/views.h"
#include "pg/values/value_coding.h"

namespace infine::pg {
namespace {

void mark_used(QueryTree& tree, const std::vector<ColumnId>& columns) {
    for (const ColumnId id : columns) {
        TreeColumn& column = tree.columns[id];
        if (std::exchange(column.is_used, true)) {
            continue;
        }
        if (column.expression) {
            mark_used(tree, column.expression->operands);
        } else if (FromItem* item = tree.steps[column.origin].item) {
            item->kept_attributes.insert(column.attribute);
            item->has_virtual_columns |=
                item->is_relation && is_virtual(item->written->relid, column.attribute);
        }
    }
}

void mark_used_columns(QueryTree& tree, const QuerySteps& steps) {
    for (const SelectSteps* select : {&steps.in_steps, &steps.as_written}) {
        for (const Binding& output : select->outputs) {
            mark_used(tree, output);
        }
    }
    for (const TreeStep& step : tree.steps) {
        for (const Condition& condition : step.conditions) {
            mark_used(tree, condition.expression.operands);
        }
        mark_used(tree, step.primary_key);
        if (step.function) {
            for (const LateralFunction::Call& call : step.function->calls) {
                mark_used(tree, call.expression.operands);
            }
        }
        if (step.op == Operator::kDistinct) {
            for (const NamedColumn& listed : step.select_list) {
                mark_used(tree, {listed.column});
            }
        }
    }
}

// Adds the column CASE WHEN all `parts` hold THEN true END. The parts must have no sub-query.
ColumnId add_filter(QueryTree& tree, StepId origin, const std::vector<const Expression*>& parts) {
    std::set<ColumnId> operands;
    for (const Expression* part : parts) {
        operands.insert(part->operands.begin(), part->operands.end());
    }
    Expression filter;
    filter.operands.assign(operands.begin(), operands.end());
    filter.written = filter.runnable = guarded([&] {
        List* conditions = NIL;
        for (const Expression* part : parts) {
            conditions = lappend(conditions, part->runnable);
        }
        CaseWhen* branch = makeNode(CaseWhen);
        branch->expr = make_ands_explicit(conditions);
        branch->result = reinterpret_cast<Expr*>(makeBoolConst(true, false));
        CaseExpr* choice = makeNode(CaseExpr);
        choice->casetype = BOOLOID;
        choice->args = lappend(NIL, branch);
        choice->defresult = reinterpret_cast<Expr*>(makeBoolConst(false, true));
        return as_node(choice);
    });
    return tree.add_expression(origin, std::move(filter));
}

std::optional<Equality> equality_between(const QueryTree& tree, const TreeStep& join,
                                         const ColumnComparison& comparison) {
    assert(join.inputs.size() == 2);
    ColumnId left = column_of(comparison.left);
    ColumnId right = column_of(comparison.right);
    if (!tree.carries(join.inputs[0], left)) {
        std::swap(left, right);
    }
    if (!tree.carries(join.inputs[0], left) || !tree.carries(join.inputs[1], right)) {
        return std::nullopt;
    }
    return Equality{left, right, comparison.nulls_match};
}

// Returns the input that has all of a qual's operands, if the qual can be a filter of that input.
std::optional<std::size_t> filtered_side(const QueryTree& tree, const TreeStep& step,
                                         const Expression& condition) {
    if (step.op != Operator::kInnerJoin && !has_subquery(condition.written)) {
        for (std::size_t side = 0; side < step.inputs.size(); ++side) {
            if (tree.carries_all(step.inputs[side], condition.operands)) {
                return side;
            }
        }
    }
    return std::nullopt;
}

// Sorts the conditions of a selection or join into equalities, filters and the rest.
void classify_conditions(QueryTree& tree, StepId id, Step& described) {
    const TreeStep& step = tree.steps[id];
    std::array<std::vector<const Expression*>, 2> filters;
    described.is_composable = true;
    for (const Condition& condition : step.conditions) {
        check_for_interrupts();
        const auto comparison =
            is_join(step.op) ? as_column_comparison(condition.expression.written) : std::nullopt;
        const auto equality = comparison ? equality_between(tree, step, *comparison) : std::nullopt;
        if (comparison && equality) {
            described.equalities.push_back(*equality);
            described.is_composable = described.is_composable && codes_decide(*comparison);
        } else if (const auto side = filtered_side(tree, step, condition.expression)) {
            filters.at(*side).push_back(&condition.expression);
        } else {
            described.is_composable = false;
        }
    }
    // Only a composable step gets filters, since others might cover only some of an input's quals.
    for (std::size_t side = 0; described.is_composable && side < filters.size(); ++side) {
        if (!filters.at(side).empty()) {
            described.filters.at(side) = add_filter(tree, id, filters.at(side));
        }
    }
}

bool is_stored_table(const FromItem& item) {
    return item.is_relation && !is_view(item.written) && !item.has_virtual_columns &&
           item.written->relkind != RELKIND_FOREIGN_TABLE;
}

Step describe_step(QueryTree& tree, StepId id) {
    const TreeStep& step = tree.steps[id];
    Step described;
    described.op = step.op;
    described.inputs = step.inputs;
    described.primary_key = step.primary_key;
    described.is_run_whole = step.item != nullptr && !step.inputs.empty();
    described.is_infallible = step.item == nullptr ? !step.function : is_stored_table(*step.item);
    for (const Condition& condition : step.conditions) {
        described.is_infallible &= is_infallible(condition.expression.runnable);
    }
    if ((step.op == Operator::kSelection && !described.is_run_whole) || is_join(step.op)) {
        classify_conditions(tree, id, described);
    }
    return described;
}

// An expression that can fail, or that a join merges, also updates the flags of `origin`.
Column describe_column(const TreeColumn& column, bool is_filter, Step& origin) {
    Column described;
    described.origin = column.origin;
    if (!column.expression) {
        return described;
    }
    const bool is_merged = is_join(origin.op) && !is_filter;
    described.operands = column.expression->operands;
    described.is_movable = !is_merged && !has_subquery(column.expression->written);
    if (column.is_used) {
        origin.is_infallible &= is_infallible(column.expression->runnable);
        origin.is_composable &= !is_merged;
    }
    return described;
}

}  // namespace

Plan make_plan(QueryTree& tree, const QuerySteps& steps, const std::vector<std::string>& names) {
    assert(steps.in_steps.outputs.size() == names.size());
    assert(steps.as_written.outputs.size() == names.size());
    mark_used_columns(tree, steps);
    const std::size_t first_filter = tree.columns.size();

    Plan plan;
    plan.root = steps.in_steps.top;
    plan.as_written = steps.as_written.top;
    for (StepId id = 0; id < tree.steps.size(); ++id) {
        plan.steps.push_back(describe_step(tree, id));
    }
    for (ColumnId id = 0; id < tree.columns.size(); ++id) {
        const TreeColumn& column = tree.columns[id];
        plan.columns.push_back(
            describe_column(column, id >= first_filter, plan.steps[column.origin]));
    }
    for (std::size_t index = 0; index < names.size(); ++index) {
        const ColumnId written = steps.as_written.outputs[index].front();
        const auto* typed = NODE_AS(Var, tree.columns[written].reference);
        plan.outputs.push_back({names[index], steps.in_steps.outputs[index], written,
                                category_of(typed->vartype, typed->varcollid),
                                number_reader_of(typed->vartype), GetDatabaseEncoding() == PG_UTF8,
                                is_total(tree, steps.in_steps.outputs[index])});
    }
    return plan;
}

}  // namespace infine::pg
