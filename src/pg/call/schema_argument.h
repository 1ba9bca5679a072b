#pragma once

#include <string>

#include "pg/backend/postgres.h"

namespace infine::pg {

// The name of the schema that an argument means, which need not exist. A name in double quotes is
// exact. Any other finds an existing schema in any letter case, and a new one is named as SQL
// would.
std::string schema_argument(FunctionCallInfo fcinfo, int index);

}  // namespace infine::pg
