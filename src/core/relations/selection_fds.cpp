// Algorithm 2 of the paper, selectionFDs, uses the fact that a dependency of a relation holds on
// every subset of its rows.
//
// If a selection drops no row, its relation is the input itself, and nothing is validated twice. If
// it keeps at least half of the rows, each dependency is first validated on the input, and only a
// failure there is validated on the kept rows. Building the relation costs one row number for each
// kept row, and copies no column.
#include "core/relations/row_relation.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace infine {

RowRelationPtr selection_fds(Context context, const RowRelationPtr& input, Rows kept) {
    assert(std::ranges::is_sorted(kept));
    // A row of NULLs is new, and may break what held on the input.
    const bool is_subset = kept.empty() || kept.back() != kPadding;
    const std::size_t count = kept.size();
    if (is_subset && count == input->row_count()) {
        return input;
    }
    // If few rows are left, validating on them is cheaper than on the input. Provenance later asks
    // the input about the minimal dependencies alone.
    const bool inherits = is_subset && 2 * count >= input->row_count();
    return input->select_rows(context, std::make_shared<Rows>(std::move(kept)),
                              inherits ? input : nullptr);
}

RowRelationPtr selection_fds(Context context, const RowRelationPtr& input,
                             const CodedColumn& filter) {
    Rows kept;
    for_each_index(filter.codes.size(), [&](std::size_t row) {
        if (filter.codes[row] != kNullCode) {
            make_room(kept, 1);
            kept.push_back(Row(row));
        }
    });
    return selection_fds(context, input, std::move(kept));
}

MemoryRelationPtr RowRelation::select(Context context, ColumnId filter) const {
    return selection_fds(context, as_rows(), *uncached_column(filter));
}

}  // namespace infine
