#pragma once

#include <array>
#include <optional>

#include "core/model/plan_index.h"

namespace infine {

// The columns to ask of each input, unless some column needs more than one input can give.
std::optional<std::array<ColumnList, 2>> split_columns(const PlanIndex& tree, StepId id,
                                                       Columns columns);

}  // namespace infine
