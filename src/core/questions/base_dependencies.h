// What a view does to its tables' own minimal dependencies.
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
    // The lowest step from which the fate stays the same up to the top.
    std::optional<StepId> changed_at;
};

struct TableDependencies {
    StepId table = 0;
    // Over the positions of the outputs, in the order of the result.
    DependencyList dependencies;
    Vec<Outcome> outcomes;
};

// The tables come as they are written.
std::vector<TableDependencies> base_dependencies(QueryContext& query);

}  // namespace infine
