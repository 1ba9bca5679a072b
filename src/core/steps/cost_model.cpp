#include "core/steps/cost_model.h"

#include <algorithm>

namespace infine {
namespace {

// In the planner's units: what it costs to receive, code and join one row.
constexpr double kRowCost = 0.05;
// Below this, planning an alternative takes longer than it could save.
constexpr double kTrivialCost = 2000;
// Reading must win by this factor, since provenance may need the inputs after all.
constexpr double kRequiredGain = 1.5;

bool is_derivable(const Step& step) {
    return step.is_composable || step.op == Operator::kComputation ||
           step.op == Operator::kDistinct;
}

}  // namespace

CostModel::CostModel(const StepTree& tree, Source& source)
    : tree_(tree), source_(source), choices_(tree.plan().steps.size()) {}

bool CostModel::prefers_reading(StepId id) {
    const Step& step = tree_.step(id);
    if (!step.is_composable) {
        return !is_derivable(step);
    }
    std::optional<bool>& choice = choices_[id];
    if (!choice) {
        const double saved = has_filter(id) ? cost_saved_by_reading(id) : 0;
        choice = saved > kTrivialCost && kRequiredGain * cost_of_reading(id) < saved;
    }
    return *choice;
}

double CostModel::cost_of_reading(StepId id) {
    const Estimate estimate = source_.estimate(id);
    return estimate.cost + kRowCost * estimate.rows;
}

// Provenance nearly always needs the joins below as well, so only the other inputs are saved.
double CostModel::cost_saved_by_reading(StepId id) {
    double cost = 0;
    for (const StepId input : tree_.step(id).inputs) {
        if (!is_join(tree_.step(input).op)) {
            cost += prefers_reading(input) ? cost_of_reading(input) : cost_saved_by_reading(input);
        }
    }
    return cost;
}

bool CostModel::has_filter(StepId id) const {
    const Step& step = tree_.step(id);
    return step.op == Operator::kSelection || step.op == Operator::kSemiJoin ||
           step.op == Operator::kAntiJoin ||
           std::ranges::any_of(step.inputs, [&](StepId input) { return has_filter(input); });
}

}  // namespace infine
