// Writes the queries that test a step inside the database. postgres_fdw sends a shard one level of
// GROUP BY and HAVING, but no partial aggregate, grouping set or DISTINCT, so the query for a shard
// uses none of those three.
#pragma once

#include <string>
#include <vector>

#include "core/model/plan.h"
#include "core/source/aggregates.h"
#include "pg/sql/analysed_query.h"
#include "pg/sql/grouping_keys.h"

namespace infine::pg {

// This suffix is an optimization fence: no outer qual or ordering is pushed into the SELECT, or on
// to a foreign server. A bare 0 would need a cast, which the planner takes for a real offset, and
// it then uses no parallel workers.
inline constexpr const char* kOptimizationFence = "\nOFFSET '0'";

struct StepRows {
    // The step's rows are the UNION ALL of these SELECTs, whose columns are c1, c2 and so on.
    std::vector<std::string> parts;
    ColumnList columns;
    std::vector<GroupingKey> keys;  // Entry i belongs to columns[i].
    // If this is set, a further column, n, tells how many of the step's rows each row stands for.
    bool is_weighted = false;
    // This is set if foreign servers would send far more rows than a sample takes.
    bool needs_limit = false;
    // Rows that are equal on one of these columns are on the same shard.
    ColumnList shard_keys;
    // Rows that have the same non-NULL value in one of these columns are on the same shard.
    ColumnList padded_shard_keys;
};

// Tells whether rows that agree on `lhs` are always on one shard.
bool keeps_groups_together(Columns shard_keys, Columns padded_keys, Columns lhs, NullRule nulls);

// Gives the rows of Aggregates::sample().
std::string sample_query(const StepRows& rows, const SampleRequest& request);
// Gives all rows, sorted by the fingerprint of the `anchor` column, which is added as a last
// column.
std::string sorted_pass_query(const StepRows& rows, ColumnId anchor);
// Gives the fingerprint and the size of each group of Aggregates::find_groups().
std::string groups_query(const StepRows& rows, const GroupTest& test);
// Gives a row for each non-empty grouping set: its GROUPING() bit mask, in which the first column
// has the highest bit, and its number of distinct values.
std::string values_query(const StepRows& rows, std::span<const ColumnList> sets);
// Gives one row with the fields of Violations.
std::string violations_count_query(const StepRows& rows, const GroupTest& test);
// Gives one float8, for Aggregates::count_mispredicted().
std::string mispredicted_query(const StepRows& rows, const GroupTest& test);

// Gives the number of rows. The query evaluates every column, so that a failing expression raises
// its error.
std::string count_query(const StepRows& rows);

// Gives one float8, for Source::mean_growth().
GeneratedQuery mean_growth_query(const AnalysedQuery& query, StepId join, StepId input,
                                 Columns keys);

}  // namespace infine::pg
