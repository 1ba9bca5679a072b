// Finds the step at which each dependency starts to hold. tracer.cpp describes the algorithm.
#pragma once

#include "core/loading/query_context.h"
#include "core/model/plan_index.h"
#include "core/provenance/step_tester.h"

namespace infine {

// Returns the inputs where a dependency can start. A union has none, because a dependency of one
// branch says nothing about the others.
inline std::span<const StepId> inputs_to_trace(const Step& step) {
    return has(step.op, kKeeps) ? std::span(step.inputs) : std::span<const StepId>();
}

// Returns the kind of a rule on these outputs that starts at the step, but never kInferred.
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

class Tracer {
  public:
    Tracer(QueryContext& query, const DependencyList& dependencies);

    // Returns the provenance of each dependency. All of them must hold on the top step.
    Vec<Provenance> trace();

  private:
    void trace(StepId id, Batch batch);
    bool has_same_rows(StepId id, StepId input) const;
    void assign_at_join(StepId id, const Batch& batch);
    bool mark_inferred(StepId id, const Batch& batch);
    void assign(StepId id, const Batch& batch, Kind kind);

    const PlanIndex& tree_;
    Loader& loader_;
    const DependencyList& dependencies_;
    std::size_t max_lhs_;
    Progress& progress_;
    StepTester tester_;
    Vec<Provenance> provenance_;
};

}  // namespace infine
