#pragma once

#include <span>
#include <string>
#include <vector>

#include "pg/backend/postgres.h"

namespace infine::pg {

// A plain query takes its snapshot after its locks, but the snapshot of a call is older than its
// locks. To that snapshot, a table that was truncated or rewritten in between looks empty. So under
// READ COMMITTED, this function pushes a new snapshot and returns true if one of the locked
// `relations` has changed since the snapshot was taken.
bool push_snapshot_if_outdated(std::span<const Oid> relations);

// Above READ COMMITTED the snapshot cannot be renewed. This function raises a serialization failure
// if one of the locked `relations` was created, truncated or rewritten after the snapshot.
void require_storage_of_snapshot(std::span<const Oid> relations);

// The locks of a read do not block ATTACH PARTITION, INHERIT or the renaming of a schema, and no
// snapshot hides these changes. So a call compares its TableSet before and after its reads.
struct TableSet {
    // The members are the query's relations and all their descendants.
    std::vector<Oid> members;
    // Each relation has its schema's name here, and whether the search path finds the relation.
    std::vector<std::pair<std::string, bool>> names;

    bool operator==(const TableSet&) const = default;
};

// Returns the tables as the planner would find them at this moment. `relations` must be locked.
TableSet table_set_of(std::span<const Oid> relations);

}  // namespace infine::pg
