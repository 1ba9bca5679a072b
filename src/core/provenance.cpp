#include "core/provenance.h"

#include <array>

namespace infine {

std::string_view name_of(Kind kind) {
    static constexpr std::array<std::string_view, 7> kNames = {
        "base",    "upstaged selection", "upstaged left", "upstaged right", "inferred",
        "join FD", "computed",
    };
    return kNames.at(static_cast<std::size_t>(kind));
}

}  // namespace infine
