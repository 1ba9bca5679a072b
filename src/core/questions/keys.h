// Finds the minimal sets of columns on which no two rows agree.
#pragma once

#include <optional>

#include "core/loading/query_context.h"

namespace infine {

struct Keys {
    // Each key is the left side of an entry of this sorted list. The right sides are unused.
    DependencyList columns;
    bool has_fewer_than_two_rows = false;
    // Whether some rows agree on every column, so that there is no key.
    bool has_duplicates = false;
    std::optional<StepId> repeating_join;
};

// Options::max_lhs bounds the size of a key.
Keys find_keys(QueryContext& query);

}  // namespace infine
