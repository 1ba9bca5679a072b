#pragma once

#include "core/loading/loader.h"

namespace infine {

// A view's result, which is what every question is about.
struct LoadedResult {
    RelationPtr rows;
    // One for each output that was asked for. Two outputs may have the same.
    ColumnList columns;
};

LoadedResult load_result(const PlanIndex& tree, Loader& loader, Positions outputs);
// All outputs, and the join columns that provenance would otherwise read the join again for.
LoadedResult load_result_for_provenance(const PlanIndex& tree, Loader& loader);

// All outputs, and those of these columns that reach the top step.
LoadedResult load_result_with(const PlanIndex& tree, Loader& loader, Columns hidden);

// The relation keeps the repeats that DISTINCT drops. This is the count without them.
std::uint64_t count_result_rows(const Plan& plan, Source& source, const LoadedResult& view);

}  // namespace infine
