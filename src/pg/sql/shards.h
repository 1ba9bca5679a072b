// Steps whose rows are spread over the foreign partitions of their tables, or over Citus's shards.
#pragma once

#include <optional>
#include <vector>

#include "core/model/columns.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// The step's rows are those that it has on each shard, together.
struct Shards {
    // For each shard, the partition that stands in for each table. Citus finds its own, and has one
    // entry.
    std::vector<Partitions> partitions;
    // Rows that are equal on one of these, or both NULL, are on the same shard.
    ColumnList keys;
    // The same, but that an outer join has given them NULLs on every shard.
    ColumnList padded_keys;
    // Reading the partitions by name shows the caller just what the parents would.
    bool may_be_named = true;
};

bool is_remote_table(TableReference table);

// Nothing, unless all tables of the step, other than reference tables, are spread alike and are
// joined on their keys.
std::optional<Shards> shards_of(const AnalysedQuery& query, StepId step);

}  // namespace infine::pg
