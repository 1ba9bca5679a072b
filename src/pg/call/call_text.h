// Calls of InFine's functions that a user can paste.
#pragma once

#include <string>

#include "pg/call/arguments.h"
#include "pg/call/rule_arguments.h"

namespace infine::pg {

// SELECT * FROM the function, which is in the same schema as the one that is running. Its arguments
// are the query, the rule if there is one, the rule for NULLs, and any error that is allowed.
std::string call_text(FunctionCallInfo fcinfo, const std::string& function,
                      const Arguments& arguments, const NamedRule* rule = nullptr,
                      double max_error = 0);

}  // namespace infine::pg
