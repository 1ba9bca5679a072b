// All that a report shows, from one read of the view.
#pragma once

#include "core/questions/entities.h"
#include "core/questions/step_rows.h"
#include "core/questions/suspects.h"
#include "core/questions/verify.h"

namespace infine {

struct NearRule {
    Rule rule;
    Violations violations;
    // For a key of a query with several steps.
    std::optional<Blame> blame;
};

// A part is missing if it has passed a limit.
struct Report {
    std::uint64_t row_count = 0;
    std::vector<StepRowCounts> steps;
    std::optional<EntityModel> model;
    // Where wrong cells hide most entities, those within `max_error`.
    std::optional<EntityModel> tolerant_model;
    double max_error = 0;
    std::optional<Suspects> suspects;
    // Keys come first, and then the rules that the most rows break.
    std::vector<NearRule> near_rules;
    // The entities come from a sample's evidence.
    bool is_sampled = false;
};

// Options::keeps_values and applies_distinct are set, unless the strategy is Strategy::kDatabase.
Report make_report(QueryContext& query, double min_confidence);

// Only the counts, which need no memory.
Report make_bare_report(QueryContext& query);

}  // namespace infine
