// The search for approximate dependencies where there are no partitions, and each count is a query.
#pragma once

#include <functional>

#include "core/model/dependency_list.h"

namespace infine {

// Offers each non-trivial dependency of which no subset has been accepted, subsets first.
void walk_by_counting(std::size_t width, std::size_t max_lhs,
                      const std::function<bool(Positions lhs, Position rhs)>& accepts);

}  // namespace infine
