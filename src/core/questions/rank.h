// The dependencies that matter most, exact or nearly so.
#pragma once

#include <optional>

#include "core/loading/query_context.h"

namespace infine {

struct Rating {
    // An index into Ranking::dependencies.
    std::uint32_t index = 0;
    // Nothing, unless it holds exactly.
    std::optional<Provenance> provenance;
    double error = 0;
    double support = 0;
    double score = 0;
    std::uint64_t lhs_values = 0;
};

struct Ranking {
    DependencyList dependencies;
    // The best comes first.
    Vec<Rating> ratings;
    bool has_fewer_than_two_rows = false;
};

// Options::applies_distinct is set.
Ranking rank(QueryContext& query, double max_error);

}  // namespace infine
