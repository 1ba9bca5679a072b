// Ranks the exact and approximate dependencies by the evidence for them.
#pragma once

#include <optional>

#include "core/loading/query_context.h"

namespace infine {

struct Rating {
    // An index into Ranking::dependencies.
    std::uint32_t index = 0;
    // Only an exact dependency has a provenance.
    std::optional<Provenance> provenance;
    double error = 0;
    double support = 0;
    double score = 0;
    std::uint64_t lhs_values = 0;
};

struct Ranking {
    DependencyList dependencies;
    // The best rating comes first.
    Vec<Rating> ratings;
    bool has_fewer_than_two_rows = false;
};

// Options::applies_distinct must be set.
Ranking rank(QueryContext& query, double max_error);

}  // namespace infine
