// Algorithm 2, selectionFDs: what holds below a selection holds above it.
#pragma once

#include "core/relations/row_relation.h"

namespace infine {

// The relation of the `kept` rows, which ascend, and so have kPadding last if at all. If no row is
// dropped, that is `input` itself, and nothing is mined twice.
RowRelationPtr selection_fds(Context context, const RowRelationPtr& input, Rows kept);

// The relation of the rows on which `filter` is not NULL.
RowRelationPtr selection_fds(Context context, const RowRelationPtr& input,
                             const CodedColumn& filter);

}  // namespace infine
