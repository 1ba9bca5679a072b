// Algorithm 1, InFine, finds the minimal dependencies of a query, with their provenance.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/loading/query_context.h"
#include "core/model/dependency_list.h"
#include "core/model/options.h"
#include "core/model/plan.h"

namespace infine {

struct Answer {
    // The dependencies are sorted, and name columns by their positions among the outputs.
    DependencyList dependencies;
    // Entry i belongs to dependency i.
    Vec<Provenance> provenance;
    bool has_fewer_than_two_rows = false;
    // The count is reliable only with Options::counts_rows.
    std::uint64_t row_count = 0;
};

Answer in_fine(QueryContext& query);
Answer in_fine(const Plan& plan, Source& source, const Options& options, Progress& progress);

}  // namespace infine
