// Derives the relation of a composable step from those of its inputs.
#pragma once

#include "core/relations/relation.h"

namespace infine {

RelationPtr select(Context context, const RelationPtr& input, ColumnId filter);

RelationPtr join(Context context, const Step& step, const RelationPtr& left,
                 const RelationPtr& right);

}  // namespace infine
