// Algorithm 4, inferFDs: dependencies that cross a join by transitivity through its join columns.
#pragma once

#include "core/relations/join.h"

namespace infine {

// Whether lhs -> rhs follows from dependencies of the two inputs. It reads no row of the join.
// False leaves the question open.
bool infer_fds(Workspace& workspace, const Join& join, Columns lhs, ColumnId rhs);

}  // namespace infine
