// Builds the relation of a join from the relations of its inputs.
#pragma once

#include <cstdint>
#include <functional>

#include "core/relations/join.h"

namespace infine {

// Matches the rows of a composable join's inputs.
JoinGroups group_rows(const Step& join, const RowRelationPtr& left, const RowRelationPtr& right);

// Builds a RowJoin. Its rows come in the order of the larger side, so a many-to-one join that drops
// none of that side's rows shares that side's columns.
RowRelationPtr list_rows(Context context, const JoinGroups& grouping, std::uint64_t row_count);

// Says whether the factorised input on that side may be expanded to that number of rows.
using MayExpand = std::function<bool(Side, std::uint64_t)>;

// Returns null if the join needs an expansion that `may_expand` declines.
MemoryRelationPtr join(Context context, const Step& step, const MemoryRelationPtr& left,
                       const MemoryRelationPtr& right, const MayExpand& may_expand);

}  // namespace infine
