#pragma once

#include <vector>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

struct DeclaredKey {
    std::vector<AttrNumber> attributes;
    bool is_primary = false;
};

// The unique indexes on plain columns of all rows, the primary key first. They prove nothing.
std::vector<DeclaredKey> declared_keys_of(Oid table);

// Gives each table step the columns of its primary key, if the caller may select them all and
// they find one row.
void add_primary_keys(QueryTree& tree);

}  // namespace infine::pg
