// Writes the SQL that users see. It is short, keeps the caller's aliases, and runs by itself.
#pragma once

#include <string>

#include "pg/analysis/query_tree.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Returns the text that gives the step's rows after SELECT * FROM.
std::string display_sql(const QueryTree& tree, StepId step, Qualification qualification);

}  // namespace infine::pg
