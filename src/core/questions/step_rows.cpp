#include "core/questions/step_rows.h"

#include "core/relations/derive.h"

namespace infine {
namespace {

RowRelationPtr loaded_input(const QueryContext& query, const Step& join, Side side) {
    ColumnList needed = key_columns(join, side);
    if (const auto& filter = join.filters[side]) {
        needed.push_back(*filter);
    }
    const StepId input = join.inputs[side];
    const StepRelationPtr relation = query.loader.loaded(input, needed);
    const RowRelation* rows = relation == nullptr ? nullptr : relation->as_row_relation();
    return rows == nullptr || (query.tree.has_distinct(input) && !query.options.applies_distinct)
               ? nullptr
               : rows->as_rows();
}

std::uint64_t count_kept(const JoinGroups& grouping, Side side) {
    const Rows partners = grouping.sizes(other(side));
    std::uint64_t kept = 0;
    for_each_index(grouping.group_of[side].size(), [&](std::size_t entry) {
        const Group group = grouping.group_of[side][entry];
        kept += grouping.row_at(side, entry) != kPadding && group != kNoGroup && partners[group] > 0
                    ? 1
                    : 0;
    });
    return kept;
}

}  // namespace

ColumnList key_columns(const Step& join, Side side) {
    ColumnList keys;
    for (const Equality& equality : join.equalities) {
        add_once(keys, side == 0 ? equality.left : equality.right);
    }
    return keys;
}

std::optional<JoinGroups> grouping_of_loaded_inputs(const QueryContext& query, StepId join) {
    const Step& step = query.tree.step(join);
    const RowRelationPtr left = loaded_input(query, step, 0);
    const RowRelationPtr right = loaded_input(query, step, 1);
    if (!step.is_composable || left == nullptr || right == nullptr) {
        return std::nullopt;
    }
    return group_rows(step, left, right);
}

std::uint64_t count_step_rows(const QueryContext& query, StepId id) {
    const StepRelationPtr relation = query.loader.loaded(id, {});
    return relation == nullptr || (query.tree.has_distinct(id) && !query.options.applies_distinct)
               ? query.source.count_rows(id)
               : relation->row_count();
}

std::vector<StepRowCounts> count_rows_of_steps(const QueryContext& query) {
    std::vector<StepRowCounts> counts(query.plan.steps.size());
    // The walk goes from the top down, so that a step can pass its count to an input with its rows.
    std::vector<StepId> pending{query.plan.root};
    while (!pending.empty()) {
        const StepId id = pending.back();
        const Step& step = query.tree.step(id);
        pending.pop_back();
        query.progress.step = id;
        try {
            counts[id].rows = counts[id].rows ? counts[id].rows : count_step_rows(query, id);
            if (const auto grouping =
                    is_join(step.op) ? grouping_of_loaded_inputs(query, id) : std::nullopt) {
                counts[id].kept = {count_kept(*grouping, 0), count_kept(*grouping, 1)};
            }
        } catch (const RowError&) {
            counts[id].rows = std::nullopt;
        } catch (const LimitExceeded&) {
            counts[id].kept = std::nullopt;
        }
        for (const StepId input : step.inputs) {
            counts[input].rows = step.op == Operator::kComputation ? counts[id].rows : std::nullopt;
            pending.push_back(input);
        }
    }
    return counts;
}

}  // namespace infine
