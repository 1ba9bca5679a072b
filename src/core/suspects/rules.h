// Chooses the dependencies that may condemn a cell.
//
// A rule is *tight* if at most a tenth of its repeats disagree, and it has the evidence of an
// entity. A *loose* one, with up to half, counts only beside a tight one of the same key that shows
// the data to be that dirty. Either is dropped if another key explains the column clearly better:
// its exceptions are then real, as where an album has tracks of two genres.
#pragma once

#include "core/suspects/fit.h"
#include "core/suspects/source_rows.h"

namespace infine {

struct Dependent {
    Position column = 0;
    VoteFit fit;
    bool is_tight = true;
    // It is nearly as good a key.
    bool identifies = false;
};

struct Determinant {
    Key key;
    // The columns of which it is the coarsest good explanation.
    std::vector<Dependent> dependents;
};

// The finest comes first. `width` is that of the result.
std::vector<Determinant> choose_determinants(const SourceRows& things, std::size_t width);

}  // namespace infine
