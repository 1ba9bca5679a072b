// Writes the parts of a join that the SQL which is run and the SQL which is shown have in common.
#pragma once

#include <functional>
#include <string>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// PostgreSQL runs a full join only by hashing or merging. It accepts a query with any other full
// join if a later condition reduces it to a one-sided join, but such a step cannot run alone.
bool needs_hash_key(const QueryTree& tree, const TreeStep& join);

// Returns a hashable equality between two FROM items that is true of every pair of their rows.
std::string constant_hash_key(const std::string& left_alias, const std::string& right_alias);

// Returns the FROM text between a function join's input and the function's alias.
std::string function_join_sql(const LateralFunction& function,
                              const std::function<std::string(const Expression&)>& print);

}  // namespace infine::pg
