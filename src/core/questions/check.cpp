#include "core/questions/check.h"

#include "core/database/sampled_relation.h"
#include "core/loading/view.h"
#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"

namespace infine {
namespace {

// The dependency fails on the step. Finds where it held on an input, and that did not last.
std::optional<StepId> breaking_join(const PlanIndex& tree, StepTester& tester, StepId id) {
    const Step& step = tree.step(id);
    const Batch only{0};
    for (Side side = 0; side < step.inputs.size(); ++side) {
        const StepId input = step.inputs[side];
        if (tester.carried_by(input, only).empty()) {
            continue;
        }
        if (!keeps_dependencies(step.op, side) && !tester.holding_on(input, only).empty()) {
            return id;
        }
        if (const std::optional<StepId> lower = breaking_join(tree, tester, input)) {
            return lower;
        }
    }
    return std::nullopt;
}

}  // namespace

CheckResult check(QueryContext& query, Positions lhs, Position rhs) {
    std::vector<Position> outputs(lhs.begin(), lhs.end());
    outputs.push_back(rhs);
    const View view = load_view(query.tree, query.loader, outputs);
    const Columns left = Columns(view.columns).first(lhs.size());
    const ColumnId right = view.columns.back();
    DependencyList asked;
    asked.add(lhs, rhs);

    CheckResult result;
    result.is_result_empty = view.rows->has_fewer_than_two_rows() && view.rows->row_count() == 0;
    if (until_confirmed(*view.rows,
                        [&] { return view.rows->holds(query.workspace, left, right); })) {
        result.provenance = Tracer(query, asked).trace().front();
        return result;
    }
    if (const auto* sampled = dynamic_cast<const SampledRelation*>(view.rows.get())) {
        result.violations = sampled->count_violations(left, right);
    } else {
        const WeightedRows rows = weigh(view.rows, view.columns);
        result.violations = ViolationCounter(query.workspace, rows)
                                .count_right(*rows.rows->partition(query.workspace, left), right)
                                .violations;
    }
    result.error = double(result.violations.rows_to_delete) / double(view.rows->row_count());
    StepTester tester(query, asked);
    result.broken_at = breaking_join(query.tree, tester, query.plan.root);
    return result;
}

}  // namespace infine
