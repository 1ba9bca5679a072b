#include "core/questions/in_fine.h"

#include "core/loading/loaded_result.h"
#include "core/provenance/tracer.h"
#include "core/search/miner.h"

namespace infine {
namespace {

bool are_all_constant(const DependencyList& sorted, std::size_t width) {
    return sorted.size() == width && (width == 0 || sorted.lhs(width - 1).empty());
}

}  // namespace

Answer in_fine(const Plan& plan, Source& source, const Options& options, Progress& progress) {
    return ask(plan, source, options, progress, [](QueryContext& query) { return in_fine(query); });
}

Answer in_fine(QueryContext& query) {
    const Plan& plan = query.plan;
    const Options& options = query.options;
    Progress& progress = query.progress;
    const ScopedTimer charge(query.workspace.stats(plan.root));
    const LoadedResult view = load_result_for_provenance(query.tree, query.loader);
    if (plan.steps[plan.root].inputs.empty()) {
        view.rows->notes(query.workspace).remembers = false;
    }

    Answer answer;
    progress.step = plan.root;
    answer.dependencies = query.mine(*view.rows, [&](DependencyList& found) {
        mine_dependencies(query.workspace, *view.rows, view.columns, options.max_lhs,
                          [&](Positions lhs, Position rhs) { query.collect(found, lhs, rhs); });
    });
    answer.provenance = Tracer(query, answer.dependencies).trace();
    if (options.counts_rows || are_all_constant(answer.dependencies, plan.outputs.size())) {
        answer.row_count = count_result_rows(plan, query.source, view);
        answer.has_fewer_than_two_rows = answer.row_count < 2;
    }
    return answer;
}

}  // namespace infine
