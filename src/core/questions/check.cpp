#include "core/questions/check.h"

#include "core/provenance/rule_tester.h"
#include "core/provenance/tracer.h"

namespace infine {
namespace {

// Given a step on which the dependency fails, finds the union or outer join that broke it.
std::optional<StepId> breaking_step(const PlanIndex& tree, StepTester& tester, StepId id) {
    const Step& step = tree.step(id);
    const Batch only{0};
    const auto holds_on = [&](StepId input) {
        return !tester.holding_on(input, tester.carried_by(input, only)).empty();
    };
    if (step.op == Operator::kUnion && std::ranges::all_of(step.inputs, holds_on)) {
        return id;
    }
    for (Side side = 0; side < step.inputs.size(); ++side) {
        const StepId input = step.inputs[side];
        if (tester.carried_by(input, only).empty()) {
            continue;
        }
        if (pads(step.op, side) && holds_on(input)) {
            return id;
        }
        if (const std::optional<StepId> lower = breaking_step(tree, tester, input)) {
            return lower;
        }
    }
    return std::nullopt;
}

void locate_dependency(QueryContext& query, const Rule& rule, CheckResult& result) {
    DependencyList asked;
    asked.add(rule.lhs, rule.rhs);
    if (result.violations.groups == 0) {
        result.provenance = Tracer(query, asked).trace().front();
    } else {
        StepTester tester(query, asked);
        result.broken_at = breaking_step(query.tree, tester, query.plan.root);
    }
}

void locate_key(QueryContext& query, const Rule& rule, RuleTester& tester, CheckResult& result) {
    if (result.violations.groups == 0) {
        const StepId start = tester.start();
        result.provenance = {start, kind_at(query.tree, start, rule.lhs)};
        return;
    }
    for (const StepId id : tester.blamed()) {
        const auto holds_on = [&](StepId input) { return tester.holds_on(input); };
        if (!result.broken_at && std::ranges::any_of(query.tree.step(id).inputs, holds_on)) {
            result.broken_at = id;
        }
    }
}

}  // namespace

CheckResult check(QueryContext& query, const Rule& rule) {
    query.loader.expect({&rule, 1});
    RuleTester tester(query, rule);
    CheckResult result;
    result.violations = tester.violations_on(query.plan.root).value();
    const StepRelationPtr rows = tester.rows_of(query.plan.root);
    result.is_result_empty = rows->has_fewer_than_two_rows() && rows->row_count() == 0;
    if (result.violations.groups > 0) {
        result.error = double(result.violations.rows_to_delete) / double(rows->row_count());
    }
    if (rule.is_key()) {
        locate_key(query, rule, tester, result);
    } else {
        locate_dependency(query, rule, result);
    }
    return result;
}

}  // namespace infine
