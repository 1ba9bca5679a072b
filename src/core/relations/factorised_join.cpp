#include "core/relations/factorised_join.h"

#include <utility>

#include "core/relations/infer_fds.h"
#include "core/relations/join_up_fds.h"
#include "core/relations/mine_fds.h"

namespace infine {

FactorisedJoin::FactorisedJoin(Context context, Grouping grouping, std::uint64_t row_count)
    : MemoryRelation(context),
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

Code FactorisedJoin::code(ColumnId column, RowRef row) const {
    const Side side = shape_.side_of(column);
    return grouping_.inputs[side]->code(column, side == 0 ? row >> 32U : Row(row));
}

Code FactorisedJoin::code_limit(ColumnId column) const {
    return grouping_.inputs[shape_.side_of(column)]->code_limit(column);
}

RowRef FactorisedJoin::row_with(Workspace& /*workspace*/, Side side, Row survivor) const {
    return row_of(side, survivor, members_[other(side)][grouping_.group_of[side][survivor]]);
}

Counterexamples FactorisedJoin::decide(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (const auto decided = join_up_fds(workspace, *this, lhs, rhs)) {
        return *decided;
    }
    return infer_fds(workspace, *this, lhs, rhs) ? Counterexamples()
                                                 : mine_fds(workspace, *this, lhs, rhs);
}

Counterexamples FactorisedJoin::decide_repeats(Workspace& workspace, Columns columns) const {
    return mine_repeats(workspace, *this, columns);
}

}  // namespace infine
