// Algorithm 3, joinUpFDs: a dependency within one input is decided on that input's surviving rows.
#pragma once

#include <optional>

#include "core/relations/join.h"

namespace infine {

// Nothing, if no input has all of the columns or their equals.
std::optional<Counterexamples> join_up_fds(Workspace& workspace, const Join& join, Columns lhs,
                                           ColumnId rhs);

}  // namespace infine
