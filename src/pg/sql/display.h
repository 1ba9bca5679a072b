// The SQL that is shown: short, with the caller's aliases, and able to run by itself.
#pragma once

#include <string>

#include "pg/analysis/query_tree.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// What follows SELECT * FROM to give the step's rows.
std::string display_sql(const QueryTree& tree, StepId step, Qualification qualification);

}  // namespace infine::pg
