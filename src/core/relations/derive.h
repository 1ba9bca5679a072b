// Derives the relation of a composable step from those of its inputs.
#pragma once

#include <cstdint>
#include <functional>

#include "core/relations/join.h"

namespace infine {

// Whether so many rows of a many-to-many input may be listed.
using MayExpand = std::function<bool(Side, std::uint64_t)>;

// Null if that would be needed, and is declined.
MemoryRelationPtr join(Context context, const Step& step, const MemoryRelationPtr& left,
                       const MemoryRelationPtr& right, const MayExpand& may_expand);

}  // namespace infine
