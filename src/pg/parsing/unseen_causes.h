// Causes of a query's error that its text does not show to the eye.
#pragma once

#include <string>

#include "pg/backend/postgres.h"

namespace infine::pg {

// Gives the error a detail and a hint if curly quotes have caused it, or a column whose name only
// looks like the one in the query. Its subtransaction has been rolled back.
void name_unseen_cause(const std::string& sql, ErrorData& error);

}  // namespace infine::pg
