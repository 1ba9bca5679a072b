#pragma once

#include <optional>
#include <vector>

#include "core/source.h"
#include "core/steps/step_tree.h"

namespace infine {

// Chooses between deriving a step from its inputs and having the database run it. Deriving is the
// rule. The database wins where filters leave few rows, which its indexes and workers then find.
class CostModel {
  public:
    CostModel(const StepTree& tree, Source& source);

    bool prefers_reading(StepId id);

  private:
    double cost_of_reading(StepId id);
    double cost_saved_by_reading(StepId id);
    bool has_filter(StepId id) const;

    const StepTree& tree_;
    Source& source_;
    std::vector<std::optional<bool>> choices_;
};

}  // namespace infine
