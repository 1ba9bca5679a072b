#include <utility>

#include "core/coding/word_dictionary.h"
#include "core/relations/combined_column.h"
#include "core/relations/factorised_join.h"
#include "core/relations/list_rows.h"

namespace infine {
namespace {

// Leaves a side one row for each group and combination of values. Returns how many each stands for.
Rows merge_equal_rows(const FactorisedJoin& factorised, Side side, Columns columns,
                      Grouping& merged) {
    ColumnList own;
    for (const ColumnId column : columns) {
        if (factorised.shape().side_of(column) == side) {
            add_once(own, column);
        }
    }
    const RowRelationPtr& input = factorised.grouping().inputs[side];
    const Vec<Group>& group_of = factorised.grouping().group_of[side];
    const ColumnPtr values = combined_column(*input, own);
    WordDictionary kinds;
    Code next = 1;
    Rows kept;
    Rows counts;
    for_each_index(group_of.size(), [&](std::size_t row) {
        const Code kind =
            kinds.encode(Word{group_of[row]} * values->code_limit + values->codes[row], next);
        if (kind > kept.size()) {
            extend(kept, 1, Row(row));
            extend(counts, 1);
            extend(merged.group_of[side], 1, group_of[row]);
        }
        ++counts[kind - 1];
    });
    merged.inputs[side] =
        input->pick(factorised.context(), std::make_shared<Rows>(std::move(kept)), nullptr);
    return counts;
}

}  // namespace

WeightedRows FactorisedJoin::weigh(Columns columns) const {
    Grouping merged{{}, {}, grouping_.group_count, grouping_.keys};
    const std::array<Rows, 2> counts = {merge_equal_rows(*this, 0, columns, merged),
                                        merge_equal_rows(*this, 1, columns, merged)};
    const RowRelationPtr rows = list_rows(context(), merged, merged.row_count());
    auto weights = filled<Vec<std::uint64_t>>(rows->row_count(), 1);
    for (const Side side : kSides) {
        const RowMap& map = rows->inputs()[side].rows;
        for_each_index(weights.size(), [&](std::size_t row) {
            weights[row] *= counts[side][map == nullptr ? row : (*map)[row]];
        });
    }
    return {rows, std::move(weights), row_count_};
}

}  // namespace infine
