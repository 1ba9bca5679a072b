#include "core/steps/view.h"

#include <algorithm>

#include "core/algorithms/inference_rules.h"
#include "core/runtime/errors.h"

namespace infine {

View load_view(const StepTree& tree, Loader& loader) {
    const Plan& plan = tree.plan();
    View view;
    try {
        ColumnList needed = tree.output_columns(plan.root);
        // Provenance will ask for the join columns, and should not have to read the join again.
        if (is_join(tree.step(plan.root).op)) {
            add_each_once(needed, InferenceRules::needed_columns(tree, plan.root));
        }
        view.rows = loader.load(plan.root, needed);
        for (std::size_t output = 0; output < plan.outputs.size(); ++output) {
            view.columns.push_back(tree.column_of(plan.root, Position(output)));
        }
    } catch (const RowError&) {
        if (tree.step(plan.root).inputs.empty()) {
            throw;
        }
        for (const Output& output : plan.outputs) {
            view.columns.push_back(output.as_written);
        }
        view.rows = loader.load(plan.as_written, view.columns);
    }
    return view;
}

std::uint64_t count_result_rows(const Plan& plan, Source& source, const View& view) {
    const auto is_distinct = [](const Step& step) { return step.op == Operator::kDistinct; };
    if (view.rows->row_count() < 2 || std::ranges::none_of(plan.steps, is_distinct)) {
        return view.rows->row_count();
    }
    try {
        return source.count_rows(plan.root);
    } catch (const RowError&) {
        return source.count_rows(plan.as_written);
    }
}

}  // namespace infine
