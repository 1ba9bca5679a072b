// The cells of a view that are probably wrong. For each table that its columns come from:
//
// 1. The table's rows are taken once each, with all columns of the result that they determine.
// 2. The rules that may condemn a cell are chosen there (suspects/rules.h).
// 3. Each row is matched to its group, whatever its key says, and the groups vote
// (suspects/voting.h).
#pragma once

#include "core/loading/loader.h"
#include "core/loading/query_context.h"
#include "core/suspects/source_rows.h"

namespace infine {

struct Suspect {
    // Its `thing` is the first of the result's rows that have the cell.
    Finding finding;
    std::uint64_t affected_rows = 0;
};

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
    // Those that have voted, and have exceptions.
    std::vector<Rule> rules{};
};

// With the join columns and the primary keys.
LoadedResult load_result_for_suspects(QueryContext& query);

// Options::keeps_values and applies_distinct are set, and the strategy is Strategy::kMemory.
Suspects find_suspects(QueryContext& query, double min_confidence);

}  // namespace infine
