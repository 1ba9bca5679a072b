#pragma once

#include <optional>
#include <vector>

#include "core/loading/query_context.h"
#include "core/model/dependency_list.h"
#include "core/search/batch_tester.h"

namespace infine {

// Finds which of a view's dependencies hold on a lower step, reading as little of it as it can.
class StepTester {
  public:
    StepTester(QueryContext& query, const DependencyList& dependencies);

    // Those whose columns the step carries.
    Batch carried_by(StepId id, const Batch& batch) const;
    ColumnList columns_of(StepId id, const Batch& batch) const;
    // Those that hold on the step, which carries them. One that cannot be tested does not hold.
    Batch holding_on(StepId id, const Batch& batch);

  private:
    struct Findings {
        Batch asked;
        Batch holding;
        std::optional<bool> is_sound;
    };

    Batch decide(StepId id, const Batch& batch);
    Batch inherited(StepId id, const Batch& batch);
    Batch proven_by_keys(StepId id, const Batch& batch);
    Batch read_and_test(StepId id, Batch batch);
    Batch testable(StepId id, const Batch& batch);
    Batch test(StepId id, const Relation& relation, const Batch& batch) const;
    bool is_sound(StepId id);

    const PlanIndex& tree_;
    Source& source_;
    Loader& loader_;
    const DependencyList& dependencies_;
    std::vector<Findings> findings_;  // By step.
};

}  // namespace infine
