#pragma once

#include <span>

#include "pg/backend/postgres.h"

namespace infine::pg {

// A plain query takes its snapshot after its locks, but ours is older than both. To that snapshot,
// a table that was truncated or rewritten in between looks empty. So under READ COMMITTED, if one
// of these locked relations has changed since, this pushes a new snapshot and returns true.
bool push_snapshot_if_outdated(std::span<const Oid> relations);

// Above READ COMMITTED the snapshot cannot be renewed. This raises a serialization failure if one
// of these locked relations has been created, truncated or rewritten since, and so may look empty.
void require_storage_of_snapshot(std::span<const Oid> relations);

}  // namespace infine::pg
