// Computes everything that a report shows, from one read of the query.
#pragma once

#include "core/questions/entities.h"
#include "core/questions/step_rows.h"
#include "core/questions/suspects.h"
#include "core/questions/verify.h"

namespace infine {

struct NearRule {
    Rule rule;
    Violations violations;
    // Only a key of a query with several steps has a step to blame.
    std::optional<Blame> blame;
};

// An optional part is missing if computing it exceeded a limit.
struct Report {
    std::uint64_t row_count = 0;
    std::vector<StepRowCounts> steps;
    std::optional<EntityModel> model;
    // If wrong cells hide entities, this model has the entities that hold within `max_error`.
    std::optional<EntityModel> tolerant_model;
    double max_error = 0;
    std::optional<Suspects> suspects;
    // Keys come first, and then the rules that the most rows break.
    std::vector<NearRule> near_rules;
    // Whether the evidence for the entities comes from a sample.
    bool is_sampled = false;
};

// Options::keeps_values and applies_distinct must be set, except under Strategy::kDatabase.
Report make_report(QueryContext& query, double min_confidence);

// Makes a report of only the row counts, which need no memory.
Report make_row_count_report(QueryContext& query);

}  // namespace infine
