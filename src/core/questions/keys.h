// The minimal sets of columns on which no two rows agree.
#pragma once

#include <optional>

#include "core/loading/query_context.h"

namespace infine {

struct Keys {
    // Each is a left side, in the order of the result. The right sides mean nothing.
    DependencyList columns;
    bool has_fewer_than_two_rows = false;
    // Some rows agree on every column, so there is no key.
    bool has_duplicates = false;
    std::optional<StepId> repeating_join;
};

// Options::max_lhs bounds the size of a key.
Keys find_keys(QueryContext& query);

}  // namespace infine
