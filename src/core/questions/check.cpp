#include "core/questions/check.h"

#include "core/database/remote.h"
#include "core/relations/census.h"
#include "core/relations/grouping.h"
#include "core/steps/tracer.h"
#include "core/steps/view.h"

namespace infine {
namespace {

// The dependency fails on the step. Only padding can break what holds on an input.
std::optional<StepId> breaking_join(const StepTree& tree, Examiner& examiner, StepId id) {
    const Step& step = tree.step(id);
    const Batch only{0};
    for (Side side = 0; side < step.inputs.size(); ++side) {
        const StepId input = step.inputs[side];
        if (examiner.carried_by(input, only).empty()) {
            continue;
        }
        if (pads(step.op, side) && !examiner.holding_on(input, only).empty()) {
            return id;
        }
        if (const std::optional<StepId> lower = breaking_join(tree, examiner, input)) {
            return lower;
        }
    }
    return std::nullopt;
}

}  // namespace

CheckResult check(Inquiry& inquiry, Positions lhs, Position rhs) {
    std::vector<Position> outputs(lhs.begin(), lhs.end());
    outputs.push_back(rhs);
    const View view = load_view(inquiry.tree, inquiry.loader, outputs);
    const Columns left = Columns(view.columns).first(lhs.size());
    const ColumnId right = view.columns.back();
    DependencyList asked;
    asked.add(lhs, rhs);

    CheckResult result;
    result.is_result_empty = view.rows->has_fewer_than_two_rows() && view.rows->row_count() == 0;
    if (until_confirmed(*view.rows, [&] { return view.rows->holds(left, right); })) {
        result.provenance = Tracer(inquiry, asked).trace().front();
        return result;
    }
    if (auto* remote = dynamic_cast<Remote*>(view.rows.get())) {
        result.violations = remote->count_violations(left, right);
    } else {
        const WeightedRows rows = weigh(view.rows, view.columns);
        result.violations = Census(rows).count_right(*rows.rows->partition(left), right).violations;
    }
    result.error = double(result.violations.rows_to_delete) / double(view.rows->row_count());
    Examiner examiner(inquiry.tree, inquiry.source, inquiry.loader, asked);
    result.broken_at = breaking_join(inquiry.tree, examiner, inquiry.plan.root);
    return result;
}

}  // namespace infine
