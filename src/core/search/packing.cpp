#include "core/search/packing.h"

#include "core/runtime/threads.h"

namespace infine {
namespace {

// On fewer rows than this, the search costs more than its tests, so packing gains nothing.
constexpr std::size_t kFewestPackedRows = 2048;
// Packing one cell, with the first few passes over it, costs as much as refining this many rows.
constexpr std::size_t kRowsRefinedPerCell = 2;
// With a PartitionCache, single tests may refine this many further rows before the rows are packed,
// because so short a search is faster than any pass over packed rows.
constexpr std::size_t kExtraRowsWithCache = 3'000'000;

}  // namespace

LazyPackedRows::LazyPackedRows(Workspace& workspace, const Relation& relation, Columns columns,
                               bool numbers_rows)
    : workspace_(workspace),
      rows_(relation.as_row_relation()),
      columns_(columns),
      numbers_rows_(numbers_rows) {
    if (rows_ == nullptr || rows_->row_count() < kFewestPackedRows || columns.size() >= kMaxLanes) {
        rows_ = nullptr;
        return;
    }
    pack_at_rows_refined_ =
        workspace.rows_refined + kRowsRefinedPerCell * rows_->row_count() * columns.size() +
        (rows_->row_count() >= kMinRowsForPartitionCache ? kExtraRowsWithCache : 0);
}

const PackedRows* LazyPackedRows::packed_if_worthwhile() {
    if (!packed_ && rows_ != nullptr && workspace_.rows_refined >= pack_at_rows_refined_) {
        if (!PackedRows::fits(rows_->row_count(), columns_.size() + 1)) {
            rows_ = nullptr;
            return nullptr;
        }
        std::vector<ColumnPtr> columns(columns_.size());
        run_tasks(columns.size(), [&](std::size_t index, std::size_t /*thread*/) {
            columns[index] = rows_->uncached_column(columns_[index]);
        });
        if (numbers_rows_) {
            columns.push_back(rows_->row_numbers(workspace_));
        }
        packed_.emplace(columns, rows_->row_count(), rows_->context().nulls);
    }
    return packed_ ? &*packed_ : nullptr;
}

}  // namespace infine
