#pragma once

#include "core/relations/row_relation.h"

namespace infine {

// One code for each combination of the columns' values. It is NULL where they all are.
ColumnPtr combined_column(const RowRelation& relation, Columns columns);
ColumnPtr combined_column(std::size_t rows, std::span<const ColumnPtr> columns);

}  // namespace infine
