// A distinct projection has one row for each thing of one sort, such as each customer. Evidence is
// counted there, because the rows that repeat a customer confirm nothing about customers.
#pragma once

#include "core/entities/profiled_table.h"

namespace infine {

// Returns one row for each combination of the columns' values. Only the columns that these
// determine have a meaning there.
RowRelationPtr distinct_projection(const RowRelationPtr& rows, Columns columns);

// Returns one row for each value of the key, on the columns that it determines. If the key only
// nearly determines a column, the row has the value of the majority, or NULL in a tie. Such a
// projection may be partitioned but not tested, as it does not use all of its codes.
RowRelationPtr projection_by_key(ProfiledTable& table, Positions key, Positions determined);

// A key of several columns may be a name with a qualifier, as a town with its province: one part
// tells nearly all of its values apart. Returns that part, if there is one.
std::optional<Key> naming_part(const ProfiledTable& table, const Key& key);

// The groups that a key forms on some of a table's rows, as the RuleSelector sees them.
class KeyGroups {
  public:
    KeyGroups(const ProfiledTable& table, const RowRelation& rows, const Key& key);

    // Measures the evidence that the key determines a column of the same rows.
    Fit fit(const ColumnPtr& rhs) const;

  private:
    std::vector<ColumnPtr> key_;
    std::shared_ptr<const Partition> groups_;
    RuleSelector selector_;
    // The groups of the naming part, or null.
    std::unique_ptr<KeyGroups> part_;
};

}  // namespace infine
