#include "core/relations/weighted_rows.h"

#include <utility>

#include "core/coding/word_dictionary.h"
#include "core/relations/combined_column.h"
#include "core/relations/flatten.h"
#include "core/relations/product.h"

namespace infine {
namespace {

// Leaves a side one row for each group and combination of values. Returns how many each stands for.
Rows merge_equal_rows(const Product& product, Side side, Columns columns, Grouping& merged) {
    ColumnList own;
    for (const ColumnId column : columns) {
        if (product.shape().side_of(column) == side) {
            add_once(own, column);
        }
    }
    const FlatPtr& input = product.grouping().inputs[side];
    const Vec<Group>& group_of = product.grouping().group_of[side];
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
    merged.inputs[side] = input->pick(product.context(), std::make_shared<Rows>(std::move(kept)));
    return counts;
}

WeightedRows weigh_product(const Product& product, Columns columns) {
    Grouping merged{{}, {}, product.grouping().group_count, product.grouping().keys};
    const std::array<Rows, 2> counts = {merge_equal_rows(product, 0, columns, merged),
                                        merge_equal_rows(product, 1, columns, merged)};
    const FlatPtr rows = flatten(product.context(), merged, merged.row_count());
    auto weights = filled<Vec<std::uint64_t>>(rows->row_count(), 1);
    for (const Side side : kSides) {
        const RowMap& map = rows->inputs()[side].rows;
        for_each_index(weights.size(), [&](std::size_t row) {
            weights[row] *= counts[side][map == nullptr ? row : (*map)[row]];
        });
    }
    return {rows, std::move(weights), product.row_count()};
}

}  // namespace

WeightedRows weigh(const RelationPtr& relation, Columns columns) {
    if (const auto* product = dynamic_cast<const Product*>(relation.get())) {
        return weigh_product(*product, columns);
    }
    return {std::static_pointer_cast<Flat>(relation), {}, relation->row_count()};
}

}  // namespace infine
