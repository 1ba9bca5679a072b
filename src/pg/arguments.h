#pragma once

#include <string>

#include "core/options.h"
#include "pg/postgres.h"

namespace infine::pg {

struct Arguments {
    std::string query;
    Options options;
};

// Reads (query text, nulls text, max_lhs integer) from argument `first` on, and the settings.
// It refuses bad values.
Arguments read_arguments(FunctionCallInfo fcinfo, int first = 0);

// The argument is not NULL.
std::string text_argument(FunctionCallInfo fcinfo, int index);

}  // namespace infine::pg
