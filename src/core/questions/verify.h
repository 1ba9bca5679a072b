// Tests given rules with one read and no search, and blames a step for each that fails.
#pragma once

#include "core/questions/trace.h"

namespace infine {

struct ToleratedRule {
    Rule rule;
    double max_error = 0;
};

struct Blame {
    StepId step = 0;
    Cause cause;
};

struct RuleVerdict {
    Violations violations;
    double error = 0;
    // If the error is too large, this is the first of the steps to blame.
    std::optional<Blame> blame;
};

struct Verification {
    bool is_result_empty = false;
    // Entry i belongs to rule i.
    std::vector<RuleVerdict> verdicts;
};

// Options::applies_distinct must be set.
Verification verify(QueryContext& query, const std::vector<ToleratedRule>& rules);

}  // namespace infine
