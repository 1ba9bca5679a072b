// Finds the most believable key of a result, without listing all of its keys.
#pragma once

#include "core/entities/sources.h"

namespace infine {

struct Grain {
    Key key;
    std::uint64_t values = 0;
    // How unlikely it is that independent columns with such values would be unique together.
    double bits = 0;
};

// Returns a declared key as it is declared, or the needed columns of a GROUP BY, if such a key is
// unique. Otherwise it returns the minimal key
// with the lowest ProfiledTable::cost(), where a key that may be unique by chance costs more. It
// returns nothing if the rows differ only in measures, or too many are duplicates.
std::optional<Grain> find_grain(ProfiledTable& table, const std::vector<SourceKey>& source_keys,
                                std::vector<Position> columns);

bool has_duplicate_rows(ProfiledTable& table);

}  // namespace infine
