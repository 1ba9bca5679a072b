#include "core/provenance/rule_tester.h"

#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"

namespace infine {

LoadedResult RuleTester::load(StepId id) {
    if (id == query_.plan.root) {
        return load_result(query_.tree, query_.loader, outputs_);
    }
    LoadedResult view{nullptr, query_.tree.columns_of(id, outputs_)};
    ColumnList needed;
    add_each_once(needed, view.columns);
    view.rows = query_.loader.load(id, needed);
    return view;
}

std::optional<Violations> RuleTester::violations_on(StepId id) {
    if (const auto known = known_.find(id); known != known_.end()) {
        return known->second;
    }
    try {
        const LoadedResult view = load(id);
        query_.progress.step = id;
        return known_[id] = count_violations(query_.workspace, view.rows,
                                             Columns(view.columns).first(rule_.lhs.size()),
                                             rule_.is_key() ? kWholeRow : view.columns.back());
    } catch (const RowError&) {
        if (id == query_.plan.root) {
            throw;
        }
        return known_[id] = std::nullopt;
    }
}

bool RuleTester::holds_on(StepId id) {
    const auto found = is_carried_by(id) ? violations_on(id) : std::nullopt;
    return found && found->groups == 0;
}

bool RuleTester::fails_on(StepId id) {
    const auto found = is_carried_by(id) ? violations_on(id) : std::nullopt;
    return found && found->groups > 0;
}

StepId RuleTester::start() {
    for (StepId id = query_.plan.root;;) {
        const std::span<const StepId> inputs = inputs_to_trace(query_.tree.step(id));
        const auto next = std::ranges::find_if(inputs, [&](StepId at) { return holds_on(at); });
        if (next == inputs.end()) {
            return id;
        }
        id = *next;
    }
}

std::vector<StepId> RuleTester::blamed() {
    std::vector<StepId> found;
    blame(query_.plan.root, found);
    return found;
}

void RuleTester::blame(StepId id, std::vector<StepId>& found) {
    const std::size_t before = found.size();
    for (const StepId input : query_.tree.step(id).inputs) {
        if (fails_on(input)) {
            blame(input, found);
        }
    }
    if (found.size() == before) {
        found.push_back(id);
    }
}

}  // namespace infine
