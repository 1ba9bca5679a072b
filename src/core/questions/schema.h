// The tables that a view's entities should have been.
#pragma once

#include "core/questions/entities.h"

namespace infine {

// There is one for each entity, in their order.
struct NormalTable {
    // The table that refers to it. The grain and the constants have none.
    std::optional<std::size_t> parent;
    // Its rows are numbered, because its key cannot be a primary key.
    bool has_surrogate = false;
    // What tells its rows apart, if it is not the grain.
    std::vector<Position> identity;
    // The outputs that it stores, its key first.
    std::vector<Position> columns;
};

std::vector<NormalTable> normal_tables(const Anatomy& anatomy, const std::vector<Output>& outputs,
                                       NullRule nulls);

}  // namespace infine
