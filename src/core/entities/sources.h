// What the text of a query says of its entities, before any counting.
#pragma once

#include "core/entities/profiled_table.h"
#include "core/loading/query_context.h"

namespace infine {

// Columns that may identify the rows of a step: a declared key, those grouped by, or those joined
// on.
struct SourceKey {
    bool is_declared() const { return evidence == KeyEvidence::kDeclared; }

    StepId step = 0;
    ColumnList columns;
    KeyEvidence evidence = KeyEvidence::kJoined;
    // The outputs that are these columns, or are joined to them. It is empty unless each has one.
    Key outputs;
};

std::vector<SourceKey> source_keys(QueryContext& query);

// Adds what the keys say of their outputs to the table's profiles.
void prefer_source_keys(ProfiledTable& table, const std::vector<SourceKey>& keys);

// Returns the columns that the query's joins match on.
ColumnList all_join_columns(const PlanIndex& tree);

// Returns the lowest step that carries all of the outputs, and is not inside a union.
StepId lowest_carrier(const PlanIndex& tree, Positions outputs);

// Returns the table's outputs and join columns that come from the step.
ColumnList columns_from(const PlanIndex& tree, const ProfiledTable& table, StepId step);

}  // namespace infine
