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
    // Set if the error is too large. Of several steps to blame, it is the first.
    std::optional<Blame> blame;
};

struct Verification {
    bool is_result_empty = false;
    // One for each rule.
    std::vector<RuleVerdict> verdicts;
};

// Options::applies_distinct is set.
Verification verify(QueryContext& query, const std::vector<ToleratedRule>& rules);

}  // namespace infine
