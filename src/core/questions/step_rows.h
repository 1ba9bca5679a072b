// The rows that each step has, keeps and drops, from what has been loaded where that serves.
#pragma once

#include "core/loading/query_context.h"
#include "core/relations/grouping.h"

namespace infine {

struct StepRowCounts {
    // Nothing, if the step cannot be evaluated by itself.
    std::optional<std::uint64_t> rows;
    // Of a join: the rows of each input that are in it, if both inputs are in memory.
    std::optional<std::array<std::uint64_t, 2>> kept;
};

// Throws RowError if the step cannot be evaluated by itself.
std::uint64_t count_step_rows(const QueryContext& query, StepId id);

// By step. Those outside the tree have none.
std::vector<StepRowCounts> count_rows_of_steps(const QueryContext& query);

// Those of all its equalities on that side.
ColumnList key_columns(const Step& join, Side side);

// Nothing, unless both inputs are in memory with their real rows.
std::optional<Grouping> grouping_of_loaded_inputs(const QueryContext& query, StepId join);

}  // namespace infine
