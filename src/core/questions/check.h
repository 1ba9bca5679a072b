// Checks whether one rule holds, minimal or not.
#pragma once

#include <optional>

#include "core/loading/query_context.h"
#include "core/model/violations.h"

namespace infine {

struct CheckResult {
    bool is_result_empty = false;
    Violations violations;
    // The error is the share of rows that must be deleted for the rule to hold.
    double error = 0;
    // The provenance is set if the rule holds.
    std::optional<Provenance> provenance;
    // If the rule holds on an input of a union or outer join that breaks it, this is that step.
    std::optional<StepId> broken_at;
};

CheckResult check(QueryContext& query, const Rule& rule);

}  // namespace infine
