// Traces one rule: whether it holds on each step that carries it, and where it starts or breaks.
#pragma once

#include <optional>
#include <vector>

#include "core/provenance/rule_tester.h"

namespace infine {

// A Cause says why a rule starts or breaks at a step.
struct Cause {
    enum class Sort : std::uint8_t {
        // The rule starts, and the step has `count` rows.
        kHoldsOnAll,
        // The rule starts, though it fails on `input` for `count` values of its left side.
        kFailsOnInput,
        // The rule breaks for `count` values of its left side, for none of the reasons below.
        kOwnRows,
        // `input` has several rows for `count` values of its join `columns`.
        kFanOut,
        // The rule holds on an input, whose rows the step repeats for `count` left-side values.
        kRepeats,
        // The join pads `count` rows.
        kPadding,
        // The rule holds on each branch, and the branches disagree on `count` left-side values.
        kBranches,
    };

    Sort sort = Sort::kOwnRows;
    std::uint64_t count = 0;
    StepId input = 0;
    ColumnList columns{};
};

struct TraceStep {
    StepId step = 0;
    // The parent is the index of the TraceStep for the step above. The top step has none.
    std::optional<std::size_t> parent{};
    std::size_t depth = 0;
    // The counts are missing if the step cannot be evaluated by itself.
    std::optional<Violations> violations{};
    // The cause is set where a rule of the result starts, or where a failing rule breaks.
    std::optional<Cause> cause{};
};

// Each step comes before its inputs. Options::applies_distinct must be set.
std::vector<TraceStep> trace_rule(QueryContext& query, const Rule& rule);

// Explains why the rule breaks at a step that RuleTester::blamed() has returned.
Cause cause_of_break(QueryContext& query, const Rule& rule, RuleTester& tester, StepId id);

}  // namespace infine
