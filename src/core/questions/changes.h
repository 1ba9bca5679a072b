// What happened to a view's dependencies between two runs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/dependency_list.h"

namespace infine {

struct Run {
    // The names of the outputs, all different.
    const std::vector<std::string>& columns;
    std::size_t max_lhs;
    // Over the positions in `columns`.
    const DependencyList& dependencies;
    // For each dependency, a number that is equal in both runs when its kind and sub-query are.
    std::span<const std::uint32_t> provenance;
};

enum class ChangeKind : std::uint8_t { kBroken, kSubsumed, kAppeared, kUncovered, kMoved };

// The text of the "change" column.
std::string_view name_of(ChangeKind kind);

struct Change {
    ChangeKind kind = ChangeKind::kBroken;
    // Its index in each run in which it is minimal.
    std::optional<std::uint32_t> previous;
    std::optional<std::uint32_t> current;
};

// Compares two runs under one NULL rule, on their shared columns and up to the smaller max_lhs.
// Nothing has moved unless they are `alike`: of the same query, with the same options.
Vec<Change> compare_runs(const Run& previous, const Run& current, bool alike);

}  // namespace infine
