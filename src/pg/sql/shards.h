// Finds the steps that can be run shard by shard, on foreign partitions or on Citus's shards.
#pragma once

#include <optional>
#include <vector>

#include "core/model/plan.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// A sharded step's rows are the UNION ALL of its rows on each shard.
struct Shards {
    // Each entry gives one shard's partition of each table. Citus finds its shards itself, so it
    // has one empty entry.
    std::vector<Partitions> partitions;
    // Rows that are equal on one of these columns, or both NULL in it, are on the same shard.
    ColumnList keys;
    // These columns are like `keys`, except that an outer join may have given them NULLs on every
    // shard.
    ColumnList padded_keys;
    // This is set if reading the partitions by name shows the caller exactly what their parents
    // would.
    bool can_read_partitions_directly = true;
};

bool is_remote_table(TableReference table);

// Returns nothing unless all of the step's tables, reference tables aside, are colocated and are
// joined on their distribution keys.
std::optional<Shards> shards_of(const AnalysedQuery& query, StepId step);

}  // namespace infine::pg
