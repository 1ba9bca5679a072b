#include "core/relations/product.h"

#include <utility>

#include "core/algorithms/infer_fds.h"
#include "core/algorithms/join_up_fds.h"
#include "core/algorithms/mine_fds.h"

namespace infine {

Product::Product(Context context, Grouping grouping, std::uint64_t row_count)
    : Relation(context),
      grouping_(std::move(grouping)),
      row_count_(row_count),
      shape_(*grouping_.inputs[0], *grouping_.inputs[1], grouping_.keys) {
    for (const Side side : kSides) {
        const Vec<Group>& group_of = grouping_.group_of[side];
        members_[side] = filled<Rows>(grouping_.group_count);
        for_each_index(group_of.size(),
                       [&](std::size_t row) { members_[side][group_of[row]] = Row(row); });
    }
}

Code Product::code(ColumnId column, RowRef row) const {
    const Side side = shape_.side_of(column);
    return grouping_.inputs[side]->code(column, side == 0 ? row >> 32U : Row(row));
}

Code Product::code_limit(ColumnId column) const {
    return grouping_.inputs[shape_.side_of(column)]->code_limit(column);
}

RowRef Product::row_with(Side side, Row survivor) const {
    return row_of(side, survivor, members_[other(side)][grouping_.group_of[side][survivor]]);
}

Counterexamples Product::decide(Columns lhs, ColumnId rhs) {
    if (const auto decided = join_up_fds(*this, lhs, rhs)) {
        return *decided;
    }
    return infer_fds(*this, lhs, rhs) ? Counterexamples() : mine_fds(*this, lhs, rhs);
}

Counterexamples Product::decide_repeats(Columns columns) {
    return mine_repeats(*this, columns);
}

}  // namespace infine
