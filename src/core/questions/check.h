// Checks whether one rule holds, minimal or not.
#pragma once

#include <optional>

#include "core/loading/query_context.h"
#include "core/model/violations.h"

namespace infine {

struct CheckResult {
    bool is_result_empty = false;
    Violations violations;
    // The share of rows to delete.
    double error = 0;
    // The provenance is set if the rule holds.
    std::optional<Provenance> provenance;
    // The step is set if it breaks a rule that holds on its input.
    std::optional<StepId> broken_at;
};

CheckResult check(QueryContext& query, const Rule& rule);

}  // namespace infine
