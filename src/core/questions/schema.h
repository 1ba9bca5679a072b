// Decomposes a result into one table for each entity. Joining the tables gives identical values.
#pragma once

#include "core/questions/entities.h"

namespace infine {

// Puts each entity after an entity that contains its key. Sorting by row count does not ensure this
// order, because each NULL counts as a value if NULLs are distinct.
EntityModel with_referrers_first(EntityModel model);

// Returns the earlier entity that refers to each entity. The grain and the constants have none.
std::vector<std::optional<std::size_t>> referring_entities(const EntityModel& model);

// The facts that the decomposition needs beyond the entities. Each is checked on all rows.
class StorageChecks {
  public:
    virtual ~StorageChecks() = default;

    virtual bool has_nulls(Position column) = 0;
    // Whether a B-tree can hold every value of the key.
    virtual bool can_be_indexed(Positions key) = 0;
    // Returns false if the stored column tells apart values that the query's column finds equal.
    virtual bool keeps_equality(Position column) = 0;
    // Returns the columns that are not identical in some rows that share a key without NULLs.
    virtual std::vector<Position> varying_within(Positions key, Positions columns) = 0;
    // Returns the columns that have a value in some row whose key has a NULL.
    virtual std::vector<Position> non_null_where_key_is_null(Positions key, Positions columns) = 0;
};

// Each entity has one table, in the order of the entities.
struct NormalTable {
    Key key;
    // A table is not stored if all its columns had to stay in other tables.
    bool is_stored = true;
    // The table with the foreign key to this table. The grain and the constants have none.
    std::optional<std::size_t> referrer{};
    // Whether the rows are numbered, because the key cannot be a primary key.
    bool has_surrogate = false;
    // Whether the key has NULLs. The table has no row for them, and the foreign key is nullable.
    bool is_optional = false;
    // The outputs that the table stores, with the key first.
    std::vector<Position> columns{};
    // The columns that the key determines only up to equality. The referring table stores them.
    std::vector<Position> varying{};
    // The columns that have values where the key is NULL. The grain stores those values.
    std::vector<Position> set_without_key{};
};

std::vector<NormalTable> normal_tables(const EntityModel& model, StorageChecks& checks);

// Returns the table that a column is read from, which is the first table that has it.
std::size_t table_storing(const std::vector<NormalTable>& tables, Position column);

}  // namespace infine
