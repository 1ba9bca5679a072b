// Algorithm 1 of Comignani, Berti-Équille, Novelli and Bonifati, "Provenance-aware Discovery of
// Functional Dependencies on Integrated Views" (ICDE 2022). The input is a plan of steps.
//
// First, the loader builds the top step's relation, reading only output, join and filter columns.
// Second, the search finds the minimal dependencies of that relation, and algorithms 2 to 5 (in
// core/relations) pass each validation down to the lowest step that can decide it. Third, the
// Tracer finds the step where each dependency starts to hold.
//
// The paper mines every step, bottom up. Here only the top step is mined, so no time goes to
// dependencies that the result would drop. The search can take time exponential in the outputs.
#include "core/questions/in_fine.h"

#include <cassert>

#include "core/loading/loader.h"
#include "core/provenance/tracer.h"
#include "core/search/miner.h"

namespace infine {
namespace {

// A result with fewer than two rows has only constant columns, so only that case needs a row count.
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
    const ScopedTimer timer(query.workspace.stats(plan.root));
    const LoadedResult view = load_result_for_provenance(query.tree, query.loader);
    if (plan.steps[plan.root].inputs.empty()) {
        view.rows->cache_in(query.workspace).caches_answers = false;
    }

    Answer answer;
    progress.step = plan.root;
    answer.dependencies = query.mine(*view.rows, [&](DependencyList& found) {
        mine_dependencies(query.workspace, *view.rows, view.columns, options.max_lhs,
                          [&](Positions lhs, Position rhs) { query.collect(found, lhs, rhs); });
    });
    answer.provenance = Tracer(query, answer.dependencies).trace();
    assert(answer.provenance.size() == answer.dependencies.size());
    if (options.counts_rows || are_all_constant(answer.dependencies, plan.outputs.size())) {
        answer.row_count = count_result_rows(plan, query.source, view);
        answer.has_fewer_than_two_rows = answer.row_count < 2;
    }
    return answer;
}

}  // namespace infine
