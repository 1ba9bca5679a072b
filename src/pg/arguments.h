#pragma once

#include <string>

#include "core/options.h"
#include "pg/postgres.h"

namespace infine::pg {

struct Arguments {
    std::string query;
    Options options;
};

// Reads (query text, nulls text, max_lhs integer) and the settings, and refuses bad values.
Arguments read_arguments(FunctionCallInfo fcinfo);

}  // namespace infine::pg
