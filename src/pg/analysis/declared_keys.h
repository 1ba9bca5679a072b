#pragma once

#include <vector>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

struct DeclaredKey {
    std::vector<AttrNumber> attributes;
    bool is_primary = false;
};

// Lists the valid unique indexes that have no predicate or expression, the primary key first. They
// are hints, and not proof of a dependency.
std::vector<DeclaredKey> declared_keys_of(Oid table);

// Gives each table step the columns of its primary key, if the caller may select them all and their
// values identify one row.
void add_primary_keys(QueryTree& tree);

}  // namespace infine::pg
