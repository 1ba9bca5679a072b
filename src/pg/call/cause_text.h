#pragma once

#include <string>

#include "core/questions/trace.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Why the rule starts or breaks at the step, in one sentence with no data values.
std::string sentence_for(const AnalysedQuery& query, const Rule& rule, StepId step,
                         const Cause& cause);

}  // namespace infine::pg
