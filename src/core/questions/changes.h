// Compares the dependencies of two recorded runs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/dependency_list.h"

namespace infine {

struct Run {
    // The outputs' names are all different.
    const std::vector<std::string>& columns;
    std::size_t max_lhs;
    // The dependencies name columns by their positions in `columns`.
    const DependencyList& dependencies;
    // Each dependency has a number, which is equal in both runs if its kind and sub-query are.
    std::span<const std::uint32_t> provenance;
};

enum class ChangeKind : std::uint8_t { kBroken, kSubsumed, kAppeared, kUncovered, kMoved };

// Returns the text of the "change" column.
std::string_view name_of(ChangeKind kind);

struct Change {
    ChangeKind kind = ChangeKind::kBroken;
    // The dependency has an index in each run in which it is minimal.
    std::optional<std::uint32_t> previous;
    std::optional<std::uint32_t> current;
};

// Compares two runs under one NULL rule, on their shared columns and up to the smaller max_lhs.
// kMoved is reported only if the runs are `alike`: of the same query, with the same options.
Vec<Change> compare_runs(const Run& previous, const Run& current, bool alike);

}  // namespace infine
