#include "core/algorithms/in_fine.h"

#include "core/search/miner.h"
#include "core/steps/tracer.h"
#include "core/steps/view.h"

namespace infine {
namespace {

bool are_all_constant(const DependencyList& sorted, std::size_t width) {
    return sorted.size() == width && (width == 0 || sorted.lhs(width - 1).empty());
}

}  // namespace

Answer in_fine(const Plan& plan, Source& source, const Options& options, Progress& progress) {
    return ask(plan, source, options, progress, [](Inquiry& inquiry) { return in_fine(inquiry); });
}

Answer in_fine(Inquiry& inquiry) {
    const Plan& plan = inquiry.plan;
    const Options& options = inquiry.options;
    Progress& progress = inquiry.progress;
    const Charge charge(inquiry.loader.tally(plan.root));
    const View view = load_view_for_tracing(inquiry.tree, inquiry.loader);
    if (plan.steps[plan.root].inputs.empty()) {
        view.rows->stop_remembering();
    }

    Answer answer;
    progress.step = plan.root;
    answer.dependencies = inquiry.mine(*view.rows, [&](DependencyList& found) {
        mine_dependencies(*view.rows, view.columns, options.max_lhs,
                          [&](Positions lhs, Position rhs) { inquiry.collect(found, lhs, rhs); });
    });
    answer.provenance = Tracer(inquiry, answer.dependencies).trace();
    if (options.counts_rows || are_all_constant(answer.dependencies, plan.outputs.size())) {
        answer.row_count = count_result_rows(plan, inquiry.source, view);
        answer.has_fewer_than_two_rows = answer.row_count < 2;
    }
    return answer;
}

}  // namespace infine
