#pragma once

#include <string>
#include <vector>

#include "core/model/columns.h"
#include "core/source/aggregates.h"
#include "pg/sql/analysed_query.h"
#include "pg/sql/grouping_keys.h"

namespace infine::pg {

// The queries that test a step where its rows are. postgres_fdw sends a shard one level of GROUP BY
// and HAVING, but no partial aggregate, grouping set or DISTINCT, so each shard gets just that.
// Ends a SELECT, so that no condition or order from outside goes into it, nor on to another server.
// A bare 0 would need a cast, which the planner takes for a real offset and so uses no workers.
inline constexpr const char* kFence = "\nOFFSET '0'";

struct StepRows {
    // SELECTs whose rows, together, are the step's. Their columns are c1, c2 and so on.
    std::vector<std::string> parts;
    ColumnList columns;
    std::vector<GroupingKey> keys;  // By column.
    // A further column, n, tells how many rows each stands for.
    bool is_weighted = false;
    // Other servers would send far more rows than a sample takes.
    bool needs_limit = false;
    // Rows that are equal on one of these are on the same shard.
    ColumnList shard_keys;
    // So are rows that are equal on one of these, unless it is NULL.
    ColumnList padded_shard_keys;
};

// Whether rows that agree on `lhs` are on one shard.
bool keeps_groups_together(Columns shard_keys, Columns padded_keys, Columns lhs, NullRule nulls);

// Gives the rows of Aggregates::sample().
std::string sample_query(const StepRows& rows, const SampleRequest& request);
// Gives all rows, in the order of the anchor's fingerprint, which is a further column.
std::string sorted_pass_query(const StepRows& rows, ColumnId anchor);
// Gives the fingerprint and the size of each group of Aggregates::find_groups().
std::string groups_query(const StepRows& rows, const GroupTest& test);
// Gives a row for each set that has a value: a bit for each column that it lacks, the first
// column's highest, and its number of values.
std::string values_query(const StepRows& rows, std::span<const ColumnList> sets);
// Gives one row with the fields of Violations.
std::string violations_count_query(const StepRows& rows, const GroupTest& test);
// Gives one float8, for Aggregates::count_mispredicted().
std::string mispredicted_query(const StepRows& rows, const GroupTest& test);

// Gives the number of rows. It evaluates every column.
std::string count_query(const StepRows& rows);

// The query for Source::mean_growth(). It gives one float8.
GeneratedQuery mean_growth_query(const AnalysedQuery& query, StepId join, StepId input,
                                 Columns keys);

}  // namespace infine::pg
