#pragma once

#include <cstddef>

#include "core/options.h"
#include "pg/reader/spi_source.h"
#include "pg/rule_arguments.h"

namespace infine::pg {

struct ViolationsRequest {
    Rule rule;
    NullRule nulls = NullRule::kEqual;
    std::size_t max_groups = SIZE_MAX;
    std::size_t max_examples = SIZE_MAX;
};

// Gives the rows of infine_violations, for the top step or the query as written. If the step is
// opaque and has no rows, it gives one row of NULLs.
GeneratedQuery violations_query(const AnalysedQuery& query, SpiSource& source, StepId step,
                                const ViolationsRequest& request);

}  // namespace infine::pg
