#pragma once

#include "core/relations/flat.h"

namespace infine {

// One code for each combination of the columns' values. It is NULL where they all are.
ColumnPtr combined_column(const Flat& relation, Columns columns);

}  // namespace infine
