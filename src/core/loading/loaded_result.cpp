#include "core/loading/loaded_result.h"

#include <algorithm>
#include <utility>

#include "core/runtime/errors.h"

namespace infine {
namespace {

LoadedResult load_with(const PlanIndex& tree, Loader& loader, Positions outputs,
                       ColumnList needed) {
    const Plan& plan = tree.plan();
    LoadedResult view{nullptr, tree.columns_of(plan.root, outputs)};
    try {
        if (!loader.options().reads_as_written) {
            add_each_once(needed, view.columns);
            view.rows = loader.load(plan.root, needed);
            return view;
        }
    } catch (const ReadError&) {
        if (tree.step(plan.root).inputs.empty()) {
            throw;
        }
    }
    view.columns.clear();
    for (const Position output : outputs) {
        view.columns.push_back(plan.outputs[output].as_written);
    }
    needed.clear();
    add_each_once(needed, view.columns);
    view.rows = loader.load(plan.as_written, needed);
    return view;
}

}  // namespace

LoadedResult load_result(const PlanIndex& tree, Loader& loader, Positions outputs) {
    return load_with(tree, loader, outputs, {});
}

LoadedResult load_result_for_provenance(const PlanIndex& tree, Loader& loader) {
    const StepId root = tree.plan().root;
    ColumnList needed = tree.output_columns(root);
    if (is_join(tree.step(root).op)) {
        add_each_once(needed, tree.inference_columns(root));
    }
    return load_with(tree, loader, tree.all_outputs(), std::move(needed));
}

LoadedResult load_result_with(const PlanIndex& tree, Loader& loader, Columns hidden) {
    ColumnList needed;
    std::ranges::copy_if(hidden, std::back_inserter(needed),
                         [&](ColumnId column) { return tree.gives(tree.plan().root, column); });
    return load_with(tree, loader, tree.all_outputs(), std::move(needed));
}

std::uint64_t count_result_rows(const Plan& plan, Source& source, const LoadedResult& view) {
    const auto is_distinct = [](const Step& step) {
        return has(step.op, kMerges) && !step.is_run_whole;
    };
    if (view.rows->has_fewer_than_two_rows() || std::ranges::none_of(plan.steps, is_distinct)) {
        return view.rows->row_count();
    }
    try {
        return source.count_rows(plan.root);
    } catch (const ReadError&) {
        return source.count_rows(plan.as_written);
    }
}

}  // namespace infine
