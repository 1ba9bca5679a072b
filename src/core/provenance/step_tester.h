#pragma once

#include <optional>
#include <vector>

#include "core/loading/query_context.h"
#include "core/model/dependency_list.h"
#include "core/search/batch_tester.h"

namespace infine {

// Finds which of the result's dependencies hold on a lower step.
class StepTester {
  public:
    StepTester(QueryContext& query, const DependencyList& dependencies);

    // Returns the dependencies of `batch` whose columns the step carries.
    Batch carried_by(StepId id, const Batch& batch) const;
    ColumnList columns_of(StepId id, const Batch& batch) const;
    // Returns the dependencies of `batch` that hold on the step, which must carry them all.
    Batch holding_on(StepId id, const Batch& batch);

  private:
    struct StepCache {
        Batch asked;
        Batch holding;
        std::optional<bool> is_error_free;
    };

    Batch decide(StepId id, const Batch& batch);
    Batch inherited(StepId id, const Batch& batch);
    Batch proven_by_keys(StepId id, const Batch& batch);
    Batch read_and_test(StepId id, Batch batch);
    Batch testable(StepId id, const Batch& batch);
    Batch test(StepId id, const Relation& relation, const Batch& batch) const;
    bool is_error_free(StepId id);

    const PlanIndex& tree_;
    Source& source_;
    Loader& loader_;
    const DependencyList& dependencies_;
    std::vector<StepCache> caches_;  // The index is a StepId.
};

}  // namespace infine
