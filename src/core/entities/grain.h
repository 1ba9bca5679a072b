// The most believable minimal key of a result, found without listing them all.
#pragma once

#include "core/entities/sources.h"

namespace infine {

struct Grain {
    Key key;
    std::uint64_t values = 0;
    // How unlikely it is that independent columns with such values would be unique together.
    double bits = 0;
};

// A declared key wins. Otherwise the cheapest does, by ProfiledTable::cost(), where one that may
// well be unique by chance costs more. Nothing, if too many rows are duplicates.
std::optional<Grain> find_grain(ProfiledTable& sheet, const std::vector<SourceKey>& source_keys,
                                std::vector<Position> columns);

}  // namespace infine
