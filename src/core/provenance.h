#pragma once

#include <cstdint>
#include <string_view>

#include "core/plan.h"

namespace infine {

enum class Kind : std::uint8_t {
    kBase,
    kUpstagedSelection,
    kUpstagedLeft,
    kUpstagedRight,
    kInferred,
    kJoin,
    kComputed,
};

// The text of the result's "kind" column.
std::string_view name_of(Kind kind);

// Where a dependency starts to hold, and how.
struct Provenance {
    StepId step = 0;
    Kind kind = Kind::kBase;
};

}  // namespace infine
