#pragma once

#include <functional>
#include <string>

#include "pg/analysis/query_tree.h"

namespace infine::pg {

// What follows a function join's input in FROM, up to its alias and without ON.
std::string function_join_sql(const RowFunction& function,
                              const std::function<std::string(const Expression&)>& print);

}  // namespace infine::pg
