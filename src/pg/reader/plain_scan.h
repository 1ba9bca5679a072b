// Most reads only list or filter some columns of one table. These take whole pages from the heap's
// own scan, and leave out the executor's work for each row, which would be most of their time.
#pragma once

#include "pg/reader/statement.h"

namespace infine::pg {

// Whether the whole plan is a sequential scan of a heap that ScanExpressions can evaluate. Row
// security and a view's WHERE show as its conditions. It may raise an error.
bool is_plain_scan(const PlannedStmt& planned);

// Gives `sink` the rows of such a plan, under the active snapshot. The executor still starts and
// ends it, and so checks the privileges. Call it inside guarded(), in a subtransaction.
void run_plain_scan(PlannedStmt* planned, const char* sql, BlockSink& sink);

}  // namespace infine::pg
