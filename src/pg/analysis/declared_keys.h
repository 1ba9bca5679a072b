#pragma once

#include <vector>

#include "pg/backend/postgres.h"

namespace infine::pg {

struct DeclaredKey {
    std::vector<AttrNumber> attributes;
    bool is_primary = false;
};

// The unique indexes on plain columns of all rows, the primary key first. They prove nothing.
std::vector<DeclaredKey> declared_keys_of(Oid table);

}  // namespace infine::pg
