// The SQL that is shown: short, with the caller's aliases, and able to run by itself.
#pragma once

#include <string>

#include "pg/analysis/analysed_query.h"
#include "pg/analysis/step_tree.h"

namespace infine::pg {

// What follows SELECT * FROM to give the step's rows.
std::string display_sql(const StepTree& tree, StepId step, Qualification qualification);

}  // namespace infine::pg
