#pragma once

#include <string>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

// The query's output names, made distinct: first as alias.name, and then with #position.
std::vector<std::string> distinct_output_names(const Query* query);

}  // namespace infine::pg
