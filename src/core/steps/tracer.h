#pragma once

#include "core/provenance.h"
#include "core/steps/examiner.h"
#include "core/steps/inquiry.h"

namespace infine {

// Follows each dependency down from the top step for as long as it holds.
class Tracer {
  public:
    Tracer(Inquiry& inquiry, const DependencyList& dependencies);

    // The dependencies hold on the top step.
    Vec<Provenance> trace();

  private:
    void trace(StepId id, Batch batch);
    bool has_same_rows(StepId id, StepId input) const;
    void settle_at_join(StepId id, const Batch& batch);
    bool mark_inferred(StepId id, const Batch& batch);
    void settle(StepId id, const Batch& batch, Kind kind);

    const StepTree& tree_;
    Loader& loader_;
    const DependencyList& dependencies_;
    std::size_t max_lhs_;
    Progress& progress_;
    Examiner examiner_;
    Vec<Provenance> provenance_;
};

}  // namespace infine
