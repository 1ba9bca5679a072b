// When to give up testing one dependency at a time, and pack a relation's rows for batches.
#pragma once

#include <optional>

#include "core/partitions/packed_rows.h"
#include "core/relations/row_relation.h"

namespace infine {

// Single tests are best where a join's inputs decide most of them, or where there are few. So they
// go on until they have cost about as much as packing would.
class Packing {
  public:
    // `columns` outlives it. With `numbers_rows`, a further column tells all rows apart.
    Packing(Workspace& workspace, const Relation& relation, Columns columns,
            bool numbers_rows = false);

    bool is_possible() const { return rows_ != nullptr; }
    // Null while single tests should go on.
    const PackedRows* if_due();

  private:
    Workspace& workspace_;
    const RowRelation* rows_;
    Columns columns_;
    bool numbers_rows_;
    std::uint64_t due_at_ = 0;
    std::optional<PackedRows> packed_;
};

}  // namespace infine
