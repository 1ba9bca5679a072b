// The cost model decides where each step is computed. All costs are in the units of PostgreSQL's
// planner.
//
// By default a step is derived in memory from its inputs, because provenance needs the inputs
// anyway. The database runs the step instead if filters leave few rows, which indexes and parallel
// workers find faster, or if it can avoid a lower join that has far more rows than the step.
// Reading must win by kRequiredGain. The choice affects only speed, never the answer.
//
// For given rules on sharded tables, is_cheaper_on_shards() compares the cells that validation on
// the shards would send with the cells of all rows. A rule whose groups are local to a shard sends
// nothing, and any other rule sends its distinct combinations, which a hash sample estimates.
#include "core/loading/cost_model.h"

#include <algorithm>
#include <map>

#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"

namespace infine {
namespace {

bool can_supply(const PlanIndex& tree, StepId input, ColumnId column) {
    if (tree.carries(input, column)) {
        return true;
    }
    // An expression moves only down its own branch, even if it reads no column.
    const Column& expression = tree.plan().columns[column];
    return expression.is_movable && tree.includes(expression.origin, input) &&
           std::ranges::all_of(expression.operands,
                               [&](ColumnId operand) { return can_supply(tree, input, operand); });
}

// The cost of receiving, coding and joining one row.
constexpr double kRowCost = 0.05;
// The cost of expanding one row of a factorised join and joining it further.
constexpr double kExpansionCost = 0.005;
// A join explodes if it has over this many times the rows of its inputs.
constexpr double kExplosiveGrowth = 2;
// Below this cost, planning an alternative takes longer than it could save.
constexpr double kTrivialCost = 2000;
// Reading must win by this factor, since provenance may need the inputs after all.
constexpr double kRequiredGain = 1.5;

// Each estimate is a pass over the shards' rows.
constexpr std::size_t kMostEstimates = 3;
constexpr double kLeastModulus = 50;
// A rule that fails sends its combinations twice, and once more for each step below.
constexpr double kTimesSent = 3;

// Samples one in `modulus` of the distinct combinations by their hash, and scales the count up.
double estimate_combinations(Source& source, StepId step, const ColumnList& columns,
                             const Options& options) {
    const double rows = source.estimate(step).rows;
    const double modulus = std::max(kLeastModulus, 2 * rows / double(options.sample_rows));
    const RowFilter filter{columns, {}, std::uint64_t(modulus)};
    const CodedTable table = source.aggregates().sample(
        {step, columns, std::size_t(2 * rows / modulus) + 1, {&filter, 1}});
    const std::vector<ColumnPtr> parts(table.columns.begin(), table.columns.end());
    return modulus * (combined_column(table.rows, parts)->code_limit - 1);
}

}  // namespace

std::optional<std::array<ColumnList, 2>> split_columns(const PlanIndex& tree, StepId id,
                                                       Columns columns) {
    const Step& step = tree.step(id);
    std::array<ColumnList, 2> per_input;
    for (const ColumnId column : columns) {
        const auto takes = [&](Side side) {
            // An expression is not moved into a padded input, where it would miss the rows of
            // NULLs, or below a DISTINCT, where it could tell apart equal values that the DISTINCT
            // merges.
            const bool admits_expressions = !pads(step.op, side) && !has(step.op, kMerges);
            return side < step.inputs.size() &&
                   (admits_expressions ? can_supply(tree, step.inputs[side], column)
                                       : tree.carries(step.inputs[side], column));
        };
        const auto* const side = std::ranges::find_if(kSides, takes);
        if (side == kSides.end()) {
            return std::nullopt;
        }
        per_input[*side].push_back(column);
    }
    for (const Equality& equality : step.equalities) {
        add_once(per_input[0], equality.left);
        add_once(per_input[1], equality.right);
    }
    for (const Side side : kSides) {
        if (const auto& filter = step.filters[side]) {
            add_once(per_input[side], *filter);
        }
    }
    return per_input;
}

CostModel::CostModel(const PlanIndex& tree, Source& source)
    : tree_(tree), source_(source), choices_(tree.plan().steps.size()) {}

bool CostModel::prefers_reading(StepId id, Columns columns) {
    return !cost_of_explosions_below(id, columns);
}

// A plan that costs more than the input's plan probably produces all of the input's rows too.
bool CostModel::is_worth_expanding(StepId id, StepId input, std::uint64_t rows) {
    return !is_cheaper_to_read(id, kExpansionCost * double(rows)) ||
           source_.estimate(id).cost >= source_.estimate(input).cost;
}

// Returns what deriving the step would spend on reading joins that explode, or nothing if the step
// itself is to be read.
std::optional<double> CostModel::cost_of_explosions_below(StepId id, Columns columns) {
    check_for_interrupts();
    const auto per_input = reads_anyway(id) ? std::nullopt : split_columns(tree_, id, columns);
    if (!per_input) {
        return std::nullopt;
    }
    const std::vector<StepId>& inputs = tree_.step(id).inputs;
    double cost = 0;
    for (std::size_t side = 0; side < inputs.size(); ++side) {
        const std::optional<double> below =
            cost_of_explosions_below(inputs[side], (*per_input)[side]);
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

// Whether the step is read from the database no matter which columns are needed.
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

// Returns the cost of the reads below the step that reading the step itself avoids. A join below
// saves nothing, because provenance nearly always loads that join anyway.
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

bool is_cheaper_on_shards(const PlanIndex& tree, Source& source, const Options& options,
                          std::span<const Rule> rules) {
    const StepId root = tree.plan().root;
    ColumnList needed;
    std::map<std::vector<Position>, ColumnList> spanning;
    for (const Rule& rule : rules) {
        const ColumnList columns = tree.columns_of(root, rule.outputs());
        add_each_once(needed, columns);
        if (!source.aggregates().has_local_groups(root, tree.columns_of(root, rule.lhs),
                                                  options.nulls)) {
            add_each_once(spanning[rule.lhs], columns);
        }
    }
    if (spanning.empty() || spanning.size() > kMostEstimates) {
        return spanning.empty();
    }
    try {
        double cells = 0;
        for (const auto& [lhs, columns] : spanning) {
            if (!source.aggregates().prepare(root, columns)) {
                return false;
            }
            cells +=
                double(columns.size() + 1) * estimate_combinations(source, root, columns, options);
        }
        return kTimesSent * cells <= double(needed.size()) * source.estimate(root).rows;
    } catch (const ReadError&) {
        return false;
    } catch (const LimitExceeded&) {
        return true;
    }
}

}  // namespace infine
