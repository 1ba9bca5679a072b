#pragma once

#include <cstdint>

#include "core/relations/row_relation.h"

namespace infine {

// A relation's rows on some columns, where one row may stand for many equal ones.
struct WeightedRows {
    RowRelationPtr rows;
    // Empty if each row stands for itself.
    Vec<std::uint64_t> weights;
    std::uint64_t total = 0;

    std::uint64_t weight(std::size_t row) const { return weights.empty() ? 1 : weights[row]; }
};

// The relation is in memory. A many-to-many join is grouped on each side first, and only the groups
// are joined.
WeightedRows weighted_rows_of(const RelationPtr& relation, Columns columns);

}  // namespace infine
