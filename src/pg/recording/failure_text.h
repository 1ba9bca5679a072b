// Says why a watched query did not run, in words that may be stored.
#pragma once

#include <string>

#include "pg/backend/postgres.h"

namespace infine::pg {

// The error as a sentence that holds no data value. A message may quote a row, also when it is
// raised while planning or by another server, so its arguments are left out unless they are known
// to be names from the catalog.
std::string without_values(const ErrorData& error, bool is_of_row);

}  // namespace infine::pg
