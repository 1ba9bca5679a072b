// Lets the rows of each group vote on its columns, from the finest key to the coarsest.
#pragma once

#include "core/suspects/repair_state.h"
#include "core/suspects/rules.h"
#include "core/suspects/spelling.h"

namespace infine {

// Last, a cell that no other row has borne out is suspect if it is a rare misspelling.
void hold_votes(const std::vector<Determinant>& determinants, NullRule nulls, Spelling& spelling,
                RepairState& repairs);

}  // namespace infine
