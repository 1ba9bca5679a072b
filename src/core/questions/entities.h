// What a view is made of. An entity is a key, and the columns that it determines directly.
//
// 1. Each column, and each key that the query's text suggests, is a candidate (candidates.h).
// 2. The EntitySelector accepts those whose dependencies are too unlikely to hold by chance.
// 3. Keys of several columns are sought among each entity's own, and the EntitySelector sits again.
// 4. The grain is chosen, and each other column goes to one entity (owners.h).
#pragma once

#include <optional>

#include "core/entities/profiled_table.h"
#include "core/loading/query_context.h"

namespace infine {

struct Entity {
    // Nothing, for the grain of a result with duplicate rows.
    std::optional<Key> key;
    // Ascending.
    std::vector<Position> columns{};
    std::uint64_t rows = 0;
    double error = 0;
    double evidence = 0;
    StepId step = 0;
};

struct EntityModel {
    // The grain, the others by falling number of rows, and last any constants, with an empty key.
    std::vector<Entity> entities;
    std::uint64_t row_count = 0;
    // By output.
    std::vector<ColumnFacts> facts;
};

// Options::keeps_values and applies_distinct are set. If the rows stay in the database, a sample
// gives the evidence and the facts, and each dependency and count is still that of all rows.
EntityModel find_entities(QueryContext& query, double max_error);

}  // namespace infine
