#include "core/algorithms/in_fine.h"

#include <algorithm>

#include "core/runtime/errors.h"
#include "core/search/miner.h"
#include "core/steps/tracer.h"
#include "core/steps/view.h"

namespace infine {
namespace {

bool has_fewer_than_two_rows(const Plan& plan, Source& source, const View& view,
                             const DependencyList& sorted) {
    if (view.rows->row_count() < 2) {
        return true;
    }
    // The relation keeps the repeats that DISTINCT drops. They matter only if all rows are alike.
    const std::size_t width = plan.outputs.size();
    const bool all_constant =
        sorted.size() == width && (width == 0 || sorted.lhs(width - 1).empty());
    const auto is_distinct = [](const Step& step) { return step.op == Operator::kDistinct; };
    return all_constant && std::ranges::any_of(plan.steps, is_distinct) &&
           source.count_rows(plan.as_written) < 2;
}

}  // namespace

Answer in_fine(const Plan& plan, Source& source, const Options& options, Progress& progress) {
    const StepTree tree(plan);
    Loader loader(tree, source, options.nulls, progress);
    const View view = load_view(tree, loader);
    if (tree.step(plan.root).inputs.empty()) {
        view.rows->stop_remembering();
    }

    Answer answer;
    progress.step = plan.root;
    mine_dependencies(*view.rows, view.columns, options.max_lhs, [&](Positions lhs, Position rhs) {
        if (answer.dependencies.size() >= options.max_dependencies) {
            throw LimitExceeded(Limit::kDependencies);
        }
        answer.dependencies.add(lhs, rhs);
        progress.dependencies = answer.dependencies.size();
    });
    answer.dependencies.sort();
    answer.provenance =
        Tracer(tree, source, loader, answer.dependencies, options.max_lhs, progress).trace();
    answer.has_fewer_than_two_rows =
        has_fewer_than_two_rows(plan, source, view, answer.dependencies);
    return answer;
}

}  // namespace infine
