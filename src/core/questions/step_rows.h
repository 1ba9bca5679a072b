// Counts the rows that each step has and keeps, using loaded relations where possible.
#pragma once

#include "core/loading/query_context.h"
#include "core/relations/join.h"

namespace infine {

struct StepRowCounts {
    // The count is missing if the step cannot be evaluated by itself.
    std::optional<std::uint64_t> rows;
    // For a join whose inputs are in memory, these are the numbers of surviving rows of each input.
    std::optional<std::array<std::uint64_t, 2>> kept;
};

// Throws RowError if the step cannot be evaluated by itself.
std::uint64_t count_step_rows(const QueryContext& query, StepId id);

// The index of the result is a StepId. Steps outside the tree have no counts.
std::vector<StepRowCounts> count_rows_of_steps(const QueryContext& query);

// Returns the columns that the join's equalities read on that side.
ColumnList key_columns(const Step& join, Side side);

// Returns nothing unless both inputs are in memory, with any DISTINCT applied.
std::optional<JoinGroups> grouping_of_loaded_inputs(const QueryContext& query, StepId join);

}  // namespace infine
