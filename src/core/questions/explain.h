// Reports the time and memory that a discovery spends on each step.
#pragma once

#include <optional>
#include <vector>

#include "core/loading/query_context.h"

namespace infine {

struct StepReport {
    StepId step = 0;
    // The parent is the index of the StepReport for the step above. The top step has none.
    std::optional<std::size_t> parent;
    std::size_t depth = 0;
    // The count is missing if the step cannot be evaluated by itself.
    std::optional<std::uint64_t> rows;
    std::optional<double> coverage;
    // The number of the result's dependencies that start at this step.
    std::uint64_t dependencies = 0;
    StepStats stats;
};

// Runs the discovery. Each step comes before its inputs, and the left input before the right.
std::vector<StepReport> explain(QueryContext& query);

}  // namespace infine
