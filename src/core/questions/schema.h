// The tables that a view's entities should have been. Joined again, they give the very same values.
#pragma once

#include "core/questions/entities.h"

namespace infine {

// Puts each entity after one that has its key as columns. Their numbers of rows need not do that,
// because each NULL counts as a value if NULLs are distinct.
EntityModel with_referrers_first(EntityModel model);

// The entity that refers to each one, which comes before it. The grain and the constants have none.
std::vector<std::optional<std::size_t>> referring_entities(const EntityModel& model);

// What the layout of the tables must know beyond the entities. Each answer is that of all rows.
class StorageChecks {
  public:
    virtual ~StorageChecks() = default;

    virtual bool has_nulls(Position column) = 0;
    // Whether a B-tree can hold every value of the key.
    virtual bool can_be_indexed(Positions key) = 0;
    // False if the stored column tells apart some values that the query's column finds equal.
    virtual bool keeps_equality(Position column) = 0;
    // The columns whose values are not identical in some rows that share a key without NULLs.
    virtual std::vector<Position> varying_within(Positions key, Positions columns) = 0;
    // The columns that have a value in some row whose key has a NULL.
    virtual std::vector<Position> set_without(Positions key, Positions columns) = 0;
};

// There is one for each entity, in their order.
struct NormalTable {
    Key key;
    // False if all its columns had to stay in other tables.
    bool is_stored = true;
    // The table that has its foreign key. The grain and the constants have none.
    std::optional<std::size_t> referrer{};
    // Its rows are numbered, because its key cannot be a primary key.
    bool has_surrogate = false;
    // Its key has NULLs. It has no row for them, and its foreign key is nullable.
    bool is_optional = false;
    // The outputs that it stores, its key first.
    std::vector<Position> columns{};
    // The columns that its key determines by equality only. A finer table has their values.
    std::vector<Position> varying{};
    // The columns that have values where its key is NULL. The grain stores those values.
    std::vector<Position> set_without_key{};
};

std::vector<NormalTable> normal_tables(const EntityModel& model, StorageChecks& checks);

// The table that a column is read from: the first that has it.
std::size_t home_of(const std::vector<NormalTable>& tables, Position column);

}  // namespace infine
