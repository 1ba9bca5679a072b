// The parts of the provenance walk that need no rows.
#pragma once

#include "core/model/plan_index.h"

namespace infine {

// None for a union: what holds on it is more than what holds on any branch.
inline std::span<const StepId> inputs_to_trace(const Step& step) {
    return has(step.op, kKeeps) ? std::span(step.inputs) : std::span<const StepId>();
}

// The kind of a rule on these outputs that starts at the step. It never says kInferred.
inline Kind kind_at(const PlanIndex& tree, StepId id, Positions outputs) {
    const Step& step = tree.step(id);
    if (!has(step.op, kRepeats)) {
        return row_of(step.op).kind;
    }
    if (tree.carries_outputs(step.inputs[0], outputs)) {
        return Kind::kUpstagedLeft;
    }
    const bool is_all_right = is_join(step.op) ? tree.carries_outputs(step.inputs[1], outputs)
                                               : tree.columns_of(step.inputs[0], outputs).empty();
    return is_all_right ? Kind::kUpstagedRight : Kind::kJoin;
}

}  // namespace infine
