// Reads a single heap table page by page, without the executor's work for each row.
#pragma once

#include "pg/reader/statement.h"

namespace infine::pg {

// Tells whether the whole plan is a sequential scan of a heap that run_plain_scan() can run. Row
// security and a view's WHERE appear as the scan's quals. Call this inside guarded().
bool is_plain_scan(const PlannedStmt& planned);

// Gives `sink` the rows of such a plan, under the active snapshot. The executor still starts and
// ends it, and so checks the privileges. Call it inside guarded(), in a subtransaction.
void run_plain_scan(PlannedStmt* planned, const char* sql, BlockSink& sink);

}  // namespace infine::pg
