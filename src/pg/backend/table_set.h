// The locks of a read stop neither ATTACH PARTITION, INHERIT nor the renaming of a schema, and no
// snapshot hides these. So a call compares its tables before and after its reads.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "pg/backend/postgres.h"

namespace infine::pg {

struct TableSet {
    // The relations, and all their children.
    std::vector<Oid> members;
    // For each of the relations, its schema, and whether the search path finds it.
    std::vector<std::pair<std::string, bool>> names;

    bool operator==(const TableSet&) const = default;
};

// As the planner would find them now. The relations are locked.
TableSet table_set_of(std::span<const Oid> relations);

}  // namespace infine::pg
