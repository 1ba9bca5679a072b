// Where a discovery's time and memory go, step by step.
#pragma once

#include <optional>
#include <vector>

#include "core/loading/query_context.h"

namespace infine {

struct StepReport {
    StepId step = 0;
    // An index into the reports.
    std::optional<std::size_t> parent;
    std::size_t depth = 0;
    // Nothing, if the step cannot be evaluated by itself.
    std::optional<std::uint64_t> rows;
    std::optional<double> coverage;
    // Those of the answer that start here.
    std::uint64_t dependencies = 0;
    StepStats stats;
};

// Runs the discovery. Each step comes before its inputs, and the left input before the right.
std::vector<StepReport> explain(QueryContext& query);

}  // namespace infine
