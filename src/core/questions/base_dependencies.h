// Finds whether a query keeps, subsumes or breaks each minimal dependency of its tables.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/loading/query_context.h"

namespace infine {

enum class Fate : std::uint8_t { kKept, kSubsumed, kBroken };

std::string_view name_of(Fate fate);

struct Outcome {
    Fate fate = Fate::kKept;
    // This is the lowest step from which the fate stays the same up to the top.
    std::optional<StepId> changed_at;
};

struct TableDependencies {
    StepId table = 0;
    // The dependencies are sorted, and name columns by their positions among the outputs.
    DependencyList dependencies;
    Vec<Outcome> outcomes;
};

// The tables come in the order of the query's text.
std::vector<TableDependencies> base_dependencies(QueryContext& query);

}  // namespace infine
