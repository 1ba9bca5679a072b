// The deparser prints some columns without their table. Read back, such a name can mean an output
// of the same SELECT, in ORDER BY, or a column of a nearer table, in a sub-query.
#pragma once

#include "pg/trees/nodes.h"

namespace infine::pg {

// A copy in which the merged columns of a join without an alias are written out, as
// COALESCE(l.k, r.k).
Node* with_merged_columns_written_out(Node* root);

// Makes the deparser qualify the columns of a sorted query, even if it has only one table.
void qualify_if_sorted(Query* query);

}  // namespace infine::pg
