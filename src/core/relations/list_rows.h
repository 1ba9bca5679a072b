#pragma once

#include "core/relations/grouping.h"

namespace infine {

// Gives a join row numbers. Rows come in the order of the larger side, so a many-to-one join that
// drops none of that side's rows shares its columns.
RowRelationPtr list_rows(Context context, const Grouping& grouping, std::uint64_t row_count);

}  // namespace infine
