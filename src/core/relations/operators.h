// Derives the relation of a composable step from those of its inputs.
#pragma once

#include <cstdint>
#include <functional>

#include "core/relations/relation.h"

namespace infine {

RelationPtr select(Context context, const RelationPtr& input, ColumnId filter);

// Null if the rows of a many-to-many input would have to be listed, and `may_expand` declines so
// many.
RelationPtr join(Context context, const Step& step, const RelationPtr& left,
                 const RelationPtr& right, const std::function<bool(std::uint64_t)>& may_expand);

}  // namespace infine
