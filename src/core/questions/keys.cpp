#include "core/questions/keys.h"

#include "core/loading/loader.h"
#include "core/relations/join.h"
#include "core/relations/violation_counter.h"
#include "core/runtime/errors.h"
#include "core/search/miner.h"

namespace infine {
namespace {

bool has_repeats(Workspace& workspace, const Relation& rows, Columns columns) {
    return !is_proved(workspace, rows, columns, kWholeRow);
}

// Follows duplicate rows down to the join that makes them.
class DuplicateTracer {
  public:
    explicit DuplicateTracer(QueryContext& query) : tree_(query.tree), loader_(query.loader) {}

    // The step must have rows that agree on these columns.
    std::optional<StepId> repeating_join(StepId id, Columns columns) {
        const Step& step = tree_.step(id);
        std::vector<ColumnList> per_input;
        for (const StepId input : step.inputs) {
            per_input.push_back(input_columns(id, input, columns));
        }
        if (!is_join(step.op)) {
            const bool descends = !per_input.empty() && has_repeats(step.inputs[0], per_input[0]);
            return descends ? repeating_join(step.inputs[0], per_input[0]) : std::nullopt;
        }
        for (const Side side : kSides) {
            if (!per_input[side].empty() && per_input[other(side)].empty()) {
                return has_repeats(step.inputs[side], per_input[side])
                           ? repeating_join(step.inputs[side], per_input[side])
                           : id;
            }
        }
        // Each row of one input that meets several of the other is repeated.
        for (const Side side : kSides) {
            if (!has_repeats(step.inputs[side], per_input[side])) {
                return id;
            }
        }
        for (const Side side : kSides) {
            if (const auto lower = repeating_join(step.inputs[side], per_input[side])) {
                return lower;
            }
        }
        return std::nullopt;
    }

  private:
    // Returns the input's columns from which the step takes or computes `columns`.
    ColumnList input_columns(StepId id, StepId input, Columns columns) const {
        ColumnList share;
        for (const ColumnId column : columns) {
            const Column& described = tree_.plan().columns[column];
            if (tree_.carries(input, column)) {
                add_once(share, column);
            } else if (described.origin == id) {
                add_each_once(share, input_columns(id, input, described.operands));
            }
        }
        return share;
    }

    bool has_repeats(StepId id, Columns columns) {
        return infine::has_repeats(loader_.workspace(), *loader_.load(id, columns), columns);
    }

    const PlanIndex& tree_;
    Loader& loader_;
};

std::optional<StepId> repeating_join(QueryContext& query) {
    const auto joins = [](const Step& step) { return is_join(step.op); };
    if (std::ranges::none_of(query.plan.steps, joins)) {
        return std::nullopt;
    }
    try {
        const StepId root = query.plan.root;
        return DuplicateTracer(query).repeating_join(root, query.tree.output_columns(root));
    } catch (const RowError&) {
        return std::nullopt;  // A step that fails by itself cannot be blamed.
    }
}

}  // namespace

Keys find_keys(QueryContext& query) {
    const LoadedResult view = load_result(query.tree, query.loader, query.tree.all_outputs());
    Keys keys;
    keys.has_fewer_than_two_rows = view.rows->has_fewer_than_two_rows();
    query.progress.step = query.plan.root;
    keys.columns = query.mine(*view.rows, [&](DependencyList& found) {
        if (!view.rows->find_repeats(query.workspace, view.columns).empty()) {
            return;
        }
        mine_keys(query.workspace, *view.rows, view.columns, query.options.max_lhs,
                  [&](Positions key) { query.collect(found, key, 0); });
    });
    keys.has_duplicates =
        keys.columns.empty() && has_repeats(query.workspace, *view.rows, view.columns);
    if (keys.has_duplicates) {
        keys.repeating_join = repeating_join(query);
    }
    return keys;
}

}  // namespace infine
