// Writes the SQL that InFine runs: one sub-select for each step, which the planner can flatten.
#pragma once

#include <span>

#include "pg/analysis/query_tree.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Implements AnalysedQuery::select(). The columns are called c1, c2 and so on.
GeneratedQuery select_sql(const QueryTree& tree, StepId step, std::span<const ColumnId> columns,
                          const SelectOptions& options, bool reads_copies);

Spool spool_sql(const QueryTree& tree, const SpooledItem& spooled);

}  // namespace infine::pg
