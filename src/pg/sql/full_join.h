// PostgreSQL runs a full join only by hashing or merging. It accepts a query with any other full
// join if a later condition reduces it to a one-sided join, but such a step cannot run alone.
#pragma once

#include <string>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

bool needs_hash_key(const QueryTree& tree, const TreeStep& join);

// An equality that every pair of rows meets, between two FROM items.
std::string constant_hash_key(const std::string& left_alias, const std::string& right_alias);

}  // namespace infine::pg
