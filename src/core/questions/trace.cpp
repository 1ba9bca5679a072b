#include "core/questions/trace.h"

#include "core/relations/violation_counter.h"

namespace infine {
namespace {

using Sort = Cause::Sort;

void list_trace_steps(const PlanIndex& tree, RuleTester& tester, TraceStep trace_step,
                      std::vector<TraceStep>& trace) {
    const std::size_t index = trace.size();
    trace_step.violations = tester.violations_on(trace_step.step);
    trace.push_back(trace_step);
    for (const StepId input : tree.step(trace_step.step).inputs) {
        if (tester.is_carried_by(input)) {
            list_trace_steps(tree, tester, {input, index, trace_step.depth + 1}, trace);
        }
    }
}

Cause cause_of_start(const PlanIndex& tree, RuleTester& tester, StepId id) {
    for (const StepId input : tree.step(id).inputs) {
        if (tester.fails_on(input)) {
            return {Sort::kFailsOnInput, tester.violations_on(input).value().groups, input};
        }
    }
    return {Sort::kHoldsOnAll, tester.rows_of(id)->row_count()};
}

std::optional<Cause> fan_out_of(QueryContext& query, StepId join, Side side) {
    Cause cause{Sort::kFanOut, 0, query.tree.step(join).inputs[side]};
    add_each_once(cause.columns, query.tree.join_columns(join, side));
    if (!cause.columns.empty()) {
        cause.count = count_repeated_values(
            query.workspace, query.loader.load(cause.input, cause.columns), cause.columns);
    }
    return cause.count > 0 ? std::optional(cause) : std::nullopt;
}

// Whether the step has rows that break the key and have no NULL in it, which padding cannot
// explain.
bool repeats_values(QueryContext& query, const Rule& rule, StepId id) {
    ColumnList columns;
    add_each_once(columns, query.tree.columns_of(id, rule.lhs));
    return count_repeated_values(query.workspace, query.loader.load(id, columns), columns) > 0;
}

std::optional<Cause> cause_at_join(QueryContext& query, const Rule& rule, RuleTester& tester,
                                   StepId id) {
    const Step& join = query.tree.step(id);
    for (const Side side : kSides) {
        if (pads(join.op, side) && tester.holds_on(join.inputs[side]) &&
            !(rule.is_key() && repeats_values(query, rule, id))) {
            if (const std::uint64_t padded = query.source.count_padded(id, side)) {
                return Cause{Sort::kPadding, padded};
            }
        }
    }
    // The input with the left side has its rows multiplied by their partners in the other input.
    for (const Side side : kSides) {
        if (!rule.lhs.empty() && query.tree.carries_outputs(join.inputs[side], rule.lhs)) {
            ColumnList lhs;
            add_each_once(lhs, query.tree.columns_of(join.inputs[side], rule.lhs));
            const ColumnList keys = query.tree.join_columns(id, side);
            ColumnList needed = lhs;
            add_each_once(needed, keys);
            const StepRelationPtr rows = query.loader.load(join.inputs[side], needed);
            const bool has_one_partner_value = std::ranges::all_of(
                keys, [&](ColumnId key) { return is_proved(query.workspace, *rows, lhs, key); });
            if (const auto cause =
                    has_one_partner_value ? fan_out_of(query, id, other(side)) : std::nullopt) {
                return cause;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

Cause cause_of_break(QueryContext& query, const Rule& rule, RuleTester& tester, StepId id) {
    const Step& step = query.tree.step(id);
    try {
        if (const auto cause =
                is_join(step.op) ? cause_at_join(query, rule, tester, id) : std::nullopt) {
            return *cause;
        }
    } catch (const RowError&) {
        query.progress.step = id;  // An input that fails by itself explains nothing.
    }
    const auto holds_on = [&](StepId input) { return tester.holds_on(input); };
    Sort sort = Sort::kOwnRows;
    if (step.op == Operator::kUnion && std::ranges::all_of(step.inputs, holds_on)) {
        sort = Sort::kBranches;
    } else if (has(step.op, kRepeats) && rule.is_key() &&
               std::ranges::any_of(step.inputs, holds_on)) {
        sort = Sort::kRepeats;
    }
    return {sort, tester.violations_on(id).value().groups};
}

std::vector<TraceStep> trace_rule(QueryContext& query, const Rule& rule) {
    query.loader.expect({&rule, 1});
    RuleTester tester(query, rule);
    std::vector<TraceStep> trace;
    list_trace_steps(query.tree, tester, {query.plan.root}, trace);
    const bool holds = tester.holds_on(query.plan.root);
    for (const StepId id : holds ? std::vector{tester.start()} : tester.blamed()) {
        std::ranges::find(trace, id, &TraceStep::step)->cause =
            holds ? cause_of_start(query.tree, tester, id)
                  : cause_of_break(query, rule, tester, id);
    }
    return trace;
}

}  // namespace infine
