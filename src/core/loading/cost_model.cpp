#include "core/loading/cost_model.h"

#include <algorithm>

#include "core/loading/column_shares.h"
#include "core/runtime/interrupts.h"

namespace infine {
namespace {

// In the planner's units: what it costs to receive, code and join one row.
constexpr double kRowCost = 0.05;
// The same, to list one row of a many-to-many join and join it further.
constexpr double kExpansionCost = 0.005;
// A join explodes if it has over this many times the rows of its inputs.
constexpr double kExplosiveGrowth = 2;
// Below this, planning an alternative takes longer than it could save.
constexpr double kTrivialCost = 2000;
// Reading must win by this factor, since provenance may need the inputs after all.
constexpr double kRequiredGain = 1.5;

}  // namespace

CostModel::CostModel(const PlanIndex& tree, Source& source)
    : tree_(tree), source_(source), choices_(tree.plan().steps.size()) {}

bool CostModel::prefers_reading(StepId id, Columns columns) {
    return !cost_of_explosions_below(id, columns);
}

// A plan that costs more than that input's own may well list its rows too, however few it expects.
bool CostModel::is_worth_expanding(StepId id, StepId input, std::uint64_t rows) {
    return !is_cheaper_to_read(id, kExpansionCost * double(rows)) ||
           source_.estimate(id).cost >= source_.estimate(input).cost;
}

// What deriving the step would spend on reading joins that explode. Nothing, if it is read itself.
std::optional<double> CostModel::cost_of_explosions_below(StepId id, Columns columns) {
    check_for_interrupts();
    const auto shares = reads_anyway(id) ? std::nullopt : split_columns(tree_, id, columns);
    if (!shares) {
        return std::nullopt;
    }
    const std::vector<StepId>& inputs = tree_.step(id).inputs;
    double cost = 0;
    for (std::size_t side = 0; side < inputs.size(); ++side) {
        const std::optional<double> below = cost_of_explosions_below(inputs[side], (*shares)[side]);
        cost += below ? *below : (explodes(inputs[side]) ? cost_of_reading(inputs[side]) : 0);
    }
    return is_cheaper_to_read(id, cost) ? std::nullopt : std::optional(cost);
}

bool CostModel::explodes(StepId id) {
    const Step& step = tree_.step(id);
    const auto rows = [&](StepId of) { return source_.estimate(of).rows; };
    return is_join(step.op) &&
           rows(id) > kExplosiveGrowth * (rows(step.inputs[0]) + rows(step.inputs[1]));
}

bool CostModel::is_cheaper_to_read(StepId id, double other_cost) {
    return other_cost > kTrivialCost && kRequiredGain * cost_of_reading(id) < other_cost;
}

// Whatever the columns are.
bool CostModel::reads_anyway(StepId id) {
    const Step& step = tree_.step(id);
    if (!step.is_composable) {
        return step.is_run_whole || !passes_all_rows(step.op);
    }
    std::optional<bool>& choice = choices_[id];
    if (!choice) {
        choice = has_filter(id) && is_cheaper_to_read(id, cost_saved_by_reading(id));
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
            cost += reads_anyway(input) ? cost_of_reading(input) : cost_saved_by_reading(input);
        }
    }
    return cost;
}

bool CostModel::has_filter(StepId id) const {
    const Step& step = tree_.step(id);
    return only_drops_rows(step.op) ||
           std::ranges::any_of(step.inputs, [&](StepId input) { return has_filter(input); });
}

}  // namespace infine
