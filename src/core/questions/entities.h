// What a view is made of. An entity is a key, and the columns that it determines directly.
//
// 1. Each column that is no measure, and each key of the catalog or the query, is a candidate.
// 2. The EntitySelector accepts those whose dependencies are too unlikely to hold by chance.
// 3. Keys of several columns are sought among each entity's own columns, and step 2 is repeated.
// 4. The grain is chosen, and each other column goes to one entity (owners.h).
//
// Along the way, the search notes what spoils the structure, so that no key goes missing silently.
#pragma once

#include <optional>

#include "core/entities/variants.h"
#include "core/loading/query_context.h"

namespace infine {

struct Entity {
    // The grain has no key if the rows are duplicates, or differ only in measures.
    std::optional<Key> key;
    // The columns are in ascending order.
    std::vector<Position> columns{};
    std::uint64_t rows = 0;
    double error = 0;
    double evidence = 0;
    StepId step = 0;
};

// An identifier that would be a key, but for a few rows.
struct NearKey {
    Position column = 0;
    std::uint64_t repeats = 0;
};

// What keeps the entities from being those that the data is meant to have.
struct Flaws {
    std::uint64_t blank_rows = 0;
    std::uint64_t header_rows = 0;
    // The grain of the other rows, if the blank and header rows leave the result without one.
    std::optional<Key> key_of_other_rows{};
    // Whether the grain has no key although no two rows are equal.
    bool differs_only_in_measures = false;
    // The most key-like comes first.
    std::vector<NearKey> near_keys{};
    std::vector<SpellingVariants> variants{};
};

struct EntityModel {
    // The grain, the others by falling number of rows, and last any constants, with an empty key.
    std::vector<Entity> entities;
    std::uint64_t row_count = 0;
    Flaws flaws{};
};

// Options::keeps_values and applies_distinct are set. If the rows stay in the database, a sample
// gives the evidence and the profiles, and each dependency and count is still that of all rows.
EntityModel find_entities(QueryContext& query, double max_error);

}  // namespace infine
