#pragma once

#include "core/model/columns.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// The query for Source::mean_growth(). It gives one float8.
GeneratedQuery mean_growth_query(const AnalysedQuery& query, StepId join, StepId input,
                                 Columns keys);

}  // namespace infine::pg
