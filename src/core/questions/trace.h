// One rule's story: whether it holds on each step that carries it, and where it starts or breaks.
#pragma once

#include <optional>
#include <vector>

#include "core/provenance/rule_tester.h"

namespace infine {

// Why a rule starts or breaks at a step.
struct Cause {
    enum class Sort : std::uint8_t {
        // It starts, and the step has `count` rows.
        kHoldsOnAll,
        // It starts, though it fails on `input` for `count` values of its left side.
        kMendsInput,
        // It breaks for `count` values of its left side, for none of the reasons below.
        kOwnRows,
        // `input` has several rows for `count` values of its join `columns`.
        kFanOut,
        // It holds on an input, whose rows the step repeats for `count` values of its left side.
        kRepeats,
        // The join pads `count` rows.
        kPadding,
        // It holds on each branch, and they disagree on `count` values of its left side.
        kBranches,
    };

    Sort sort = Sort::kOwnRows;
    std::uint64_t count = 0;
    StepId input = 0;
    ColumnList columns{};
};

struct TraceStep {
    StepId step = 0;
    // An index into the trace_steps.
    std::optional<std::size_t> parent{};
    std::size_t depth = 0;
    // Nothing, if the step cannot be evaluated by itself.
    std::optional<Violations> violations{};
    // Set where the rule starts, if it holds there, or else where it breaks.
    std::optional<Cause> cause{};
};

// Each step comes before its inputs. Options::applies_distinct is set.
std::vector<TraceStep> trace_rule(QueryContext& query, const Rule& rule);

// For a step that RuleTester::blamed() has named.
Cause cause_of_break(QueryContext& query, const Rule& rule, RuleTester& tester, StepId id);

}  // namespace infine
