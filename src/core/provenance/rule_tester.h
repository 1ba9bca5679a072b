#pragma once

#include <map>
#include <optional>

#include "core/loading/loader.h"
#include "core/loading/query_context.h"
#include "core/model/violations.h"

namespace infine {

// Validates one dependency or key on the steps that carry its columns, loading each on demand.
class RuleTester {
  public:
    // Options::applies_distinct must be set.
    RuleTester(QueryContext& query, const Rule& rule)
        : query_(query), rule_(rule), outputs_(rule.outputs()) {}

    bool is_carried_by(StepId id) const { return query_.tree.carries_outputs(id, outputs_); }

    // Returns nothing if a step below the top cannot be evaluated by itself.
    std::optional<Violations> violations_on(StepId id);
    bool holds_on(StepId id);
    bool fails_on(StepId id);

    StepRelationPtr rows_of(StepId id) { return load(id).rows; }

    // Returns the step where the rule starts to hold. The rule must hold on the top step.
    StepId start();
    // Follows a rule that fails on the top step down, and returns the lowest steps where it fails.
    std::vector<StepId> blamed();

  private:
    LoadedResult load(StepId id);
    void blame(StepId id, std::vector<StepId>& found);

    QueryContext& query_;
    const Rule& rule_;
    std::vector<Position> outputs_;
    std::map<StepId, std::optional<Violations>> known_;
};

}  // namespace infine
