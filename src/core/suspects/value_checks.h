// The errors that no repeat shows: values that do not fit the rest of their column.
#pragma once

#include "core/suspects/source_rows.h"

namespace infine {

// Fills in the column's `value_evidence` and `oddness`.
void check_values(SourceColumn& column);

}  // namespace infine
