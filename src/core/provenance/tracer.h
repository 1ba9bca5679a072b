// The provenance walk. All dependencies start at the top step, and go down together:
//
// 1. Each input in turn takes those that it carries and that hold on it. StepTester says which.
// 2. What is left starts at this step, and gets the kind of its operator.
// 3. At a join, the kind depends on which side has the columns, and then on InferenceRules.
#pragma once

#include "core/loading/query_context.h"
#include "core/provenance/step_tester.h"

namespace infine {

// Follows each dependency down from the top step for as long as it holds.
class Tracer {
  public:
    Tracer(QueryContext& query, const DependencyList& dependencies);

    // The dependencies hold on the top step.
    Vec<Provenance> trace();

  private:
    void trace(StepId id, Batch batch);
    bool has_same_rows(StepId id, StepId input) const;
    void settle_at_join(StepId id, const Batch& batch);
    bool mark_inferred(StepId id, const Batch& batch);
    void settle(StepId id, const Batch& batch, Kind kind);

    const PlanIndex& tree_;
    Loader& loader_;
    const DependencyList& dependencies_;
    std::size_t max_lhs_;
    Progress& progress_;
    StepTester tester_;
    Vec<Provenance> provenance_;
};

}  // namespace infine
