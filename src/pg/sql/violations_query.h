#pragma once

#include <cstddef>
#include <cstdint>

#include "core/options.h"
#include "pg/reader/spi_source.h"
#include "pg/rule_arguments.h"

namespace infine::pg {

struct ViolationsRequest {
    Rule rule;
    NullRule nulls = NullRule::kEqual;
    std::size_t max_groups = SIZE_MAX;
    std::size_t max_examples = SIZE_MAX;
    // Lets a shard send only the rows of the listed groups. One that hashes differently, as in
    // another encoding, then leaves out examples.
    bool filters_by_hash = true;
};

// The query's columns: those of infine_violations, and then these.
struct ViolationsColumn {
    enum Index : std::uint8_t {
        kGroupId = 0,
        kHasAllExamples = 6,
        kViolatingGroups,
        kIsResultEmpty
    };
};

// Gives the rows of infine_violations, for the top step or the query as written. A last row,
// with no group, has kViolatingGroups, and kIsResultEmpty, which is true only for an opaque step.
GeneratedQuery violations_query(const AnalysedQuery& query, SpiSource& source, StepId step,
                                const ViolationsRequest& request);

}  // namespace infine::pg
