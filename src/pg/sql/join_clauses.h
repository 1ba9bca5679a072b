#pragma once

#include <functional>
#include <string>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// PostgreSQL runs a full join only by hashing or merging. It accepts a query with any other full
// join if a later condition reduces it to a one-sided join, but such a step cannot run alone.
bool needs_hash_key(const QueryTree& tree, const TreeStep& join);

// An equality that every pair of rows meets, between two FROM items.
std::string constant_hash_key(const std::string& left_alias, const std::string& right_alias);

// What follows a function join's input in FROM, up to its alias and without ON.
std::string function_join_sql(const RowFunction& function,
                              const std::function<std::string(const Expression&)>& print);

}  // namespace infine::pg
