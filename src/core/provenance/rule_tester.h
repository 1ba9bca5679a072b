#pragma once

#include <map>
#include <optional>

#include "core/loading/loaded_result.h"
#include "core/loading/query_context.h"
#include "core/model/violations.h"

namespace infine {

// Tests one rule, which may be a key, on the steps that carry it. Each is read when first asked.
class RuleTester {
  public:
    // Options::applies_distinct is set.
    RuleTester(QueryContext& query, const Rule& rule)
        : query_(query), rule_(rule), outputs_(rule.outputs()) {}

    bool is_carried_by(StepId id) const { return query_.tree.carries_outputs(id, outputs_); }

    // Nothing, if a step below the top cannot be evaluated by itself.
    std::optional<Violations> violations_on(StepId id);
    bool holds_on(StepId id);
    bool fails_on(StepId id);

    RelationPtr rows_of(StepId id) { return load(id).rows; }

    // For a rule that holds at the top: the step where it begins to.
    StepId start();
    // For one that fails there: the steps where going down through failing inputs ends.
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
