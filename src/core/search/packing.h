// This file decides when to stop testing one dependency at a time, and pack the rows for batches.
#pragma once

#include <optional>

#include "core/partitions/packed_rows.h"
#include "core/relations/row_relation.h"

namespace infine {

// Packs a relation's rows once single tests have cost about as much as packing would. Single tests
// are better where there are few, or where a join's inputs decide most of them.
class LazyPackedRows {
  public:
    // `columns` must outlive this object. With `numbers_rows`, a last column of row numbers is
    // added.
    LazyPackedRows(Workspace& workspace, const Relation& relation, Columns columns,
                   bool numbers_rows = false);

    bool is_possible() const { return rows_ != nullptr; }
    // Returns the packed rows, or null while single tests should go on.
    const PackedRows* packed_if_worthwhile();

  private:
    Workspace& workspace_;
    const RowRelation* rows_;
    Columns columns_;
    bool numbers_rows_;
    std::uint64_t pack_at_rows_refined_ = 0;
    std::optional<PackedRows> packed_;
};

}  // namespace infine
