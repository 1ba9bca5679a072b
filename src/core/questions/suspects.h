// The cells of a result that are probably wrong. Each column is judged on the rows of the table
// that it comes from, so a cell that a join repeats counts once. core/suspects has the method.
#pragma once

#include "core/loading/loader.h"
#include "core/loading/query_context.h"
#include "core/suspects/inspection.h"

namespace infine {

struct ColumnSource {
    // The table that the column comes straight from, if any.
    std::optional<StepId> table;
    // The columns of the result's relation that hold that table's primary key, or none.
    ColumnList primary_key;
};

struct Suspects {
    // The surest comes first.
    Vec<Suspect> cells;
    // With dictionaries.
    RowRelationPtr rows;
    // By output.
    ColumnList columns;
    std::vector<ColumnSource> sources;
    // The grain, or else all outputs.
    Key row_key;
    // The rules whose votes have made a suspect.
    std::vector<Rule> rules{};
};

// With the join columns and the primary keys.
LoadedResult load_result_for_suspects(QueryContext& query);

// Options::keeps_values and applies_distinct are set, and the strategy is Strategy::kMemory.
Suspects find_suspects(QueryContext& query, const SuspectOptions& options);

}  // namespace infine
