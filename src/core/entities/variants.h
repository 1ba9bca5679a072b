// Finds the dependencies that fail only because values differ in letter case or blanks.
#pragma once

#include "core/entities/candidates.h"

namespace infine {

// The key would determine the column, if values that differ only in that way were equal.
struct SpellingVariants {
    Key key;
    Position column = 0;
    // The rows to change for that: all but those with the commonest spelling of each value.
    std::uint64_t rows = 0;
    // Under max_error, other rows may break the dependency too.
    bool is_exact = true;
};

// Returns at most one for each column, with the coarsest key. If the column would then be just
// another name for a better key, it is removed from `candidates`: its variants make it look like
// the key of a finer entity, which would turn the two upside down.
std::vector<SpellingVariants> find_variants(ProfiledTable& table,
                                            std::vector<Candidate>& candidates);

}  // namespace infine
