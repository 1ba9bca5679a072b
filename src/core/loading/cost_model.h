#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/plan_index.h"
#include "core/source/source.h"

namespace infine {

// Chooses between deriving a step from its inputs and having the database run it. Deriving is the
// rule. The database wins where filters leave few rows, which its indexes and workers then find,
// and where it can skip a lower join that has far more rows than the step.
class CostModel {
  public:
    CostModel(const PlanIndex& tree, Source& source);

    bool prefers_reading(StepId id, Columns columns);
    // Whether to derive a join, if that means listing so many rows of a many-to-many input.
    bool is_worth_expanding(StepId id, StepId input, std::uint64_t rows);

  private:
    bool reads_anyway(StepId id);
    bool is_cheaper_to_read(StepId id, double other_cost);
    std::optional<double> cost_of_explosions_below(StepId id, Columns columns);
    bool explodes(StepId id);
    double cost_of_reading(StepId id);
    double cost_saved_by_reading(StepId id);
    bool has_filter(StepId id) const;

    const PlanIndex& tree_;
    Source& source_;
    std::vector<std::optional<bool>> choices_;
};

}  // namespace infine
