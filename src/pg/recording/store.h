// Writes the rows of a new run.
#pragma once

#include "pg/recording/stored_run.h"

namespace infine::pg {

struct Measurements {
    TimestampTz started_at = 0;
    Interval duration{};
    int64 row_count = 0;
};

void store_run(Table& table, int64 run_id, const Profile& profile, const StoredRun& run,
               const Measurements& measurements);

void store_results(Table& table, int64 run_id, const StoredRun& run, const Origins& origins);

void store_changes(Table& table, int64 run_id, const StoredRun& previous, const StoredRun& current,
                   const Origins& origins);

}  // namespace infine::pg
