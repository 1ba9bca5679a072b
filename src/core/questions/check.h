// Whether one rule holds, minimal or not.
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
    // If it holds.
    std::optional<Provenance> provenance;
    // If it holds below a step that breaks it.
    std::optional<StepId> broken_at;
};

CheckResult check(QueryContext& query, const Rule& rule);

}  // namespace infine
