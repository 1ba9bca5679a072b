// Chooses what to copy from other servers, so that a step can be read here.
#pragma once

#include "core/model/columns.h"
#include "pg/reader/step_runner.h"

namespace infine::pg {

// It adds none if one would have too many rows. A copy is filled when it is first read.
void add_local_copies(AnalysedQuery& query, StepRunner& runner, StepId step, Columns columns);

}  // namespace infine::pg
