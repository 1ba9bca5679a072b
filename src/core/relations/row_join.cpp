#include "core/relations/row_join.h"

#include <utility>

#include "core/relations/infer_fds.h"
#include "core/relations/join_up_fds.h"
#include "core/relations/mine_fds.h"
#include "core/relations/selection_fds.h"

namespace infine {

RowJoin::RowJoin(Context context, std::size_t row_count, Input left, Input right,
                 std::shared_ptr<const JoinShape> shape, RowRelationPtr whole)
    : RowRelation(context, row_count, {std::move(left), std::move(right)}, std::move(whole)),
      shape_(std::move(shape)) {}

RowRelationPtr RowJoin::pick(Context context, const RowMap& rows, RowRelationPtr whole) const {
    const auto picked = [&](Side side) {
        return Input{inputs()[side].relation, compose(inputs()[side].rows, rows)};
    };
    return std::make_shared<RowJoin>(context, rows->size(), picked(0), picked(1), shape_,
                                     std::move(whole));
}

const RowRelation& RowJoin::survivors(Workspace& workspace, Side side) const {
    Workspace::Survivors& known = notes(workspace).survivors[side];
    if (known.relation == nullptr) {
        known = find_survivors(inputs()[side]);
    }
    return *known.relation;
}

Workspace::Survivors RowJoin::find_survivors(const Input& input) const {
    if (input.rows == nullptr) {
        return {input.relation, {}};
    }
    constexpr Row kAbsent = UINT32_MAX;
    const std::size_t padding = input.relation->row_count();
    Rows join_rows = filled<Rows>(padding + 1, kAbsent);
    for_each_index(row_count(), [&](std::size_t row) {
        join_rows[std::min<std::size_t>((*input.rows)[row], padding)] = Row(row);
    });

    Rows kept = unfilled<Row>(std::min<std::size_t>(padding, row_count()) + 1);
    std::size_t count = 0;
    for_each_index(padding + 1, [&](std::size_t row) {
        const Row join_row = join_rows[row];
        join_rows[count] = join_row;
        kept[count] = row == padding ? kPadding : Row(row);
        count += join_row == kAbsent ? 0 : 1;
    });
    kept.resize(count);
    join_rows.resize(count);
    return {selection_fds(context(), input.relation, std::move(kept)), std::move(join_rows)};
}

RowRef RowJoin::row_with(Workspace& workspace, Side side, Row survivor) const {
    const Rows& join_rows = notes(workspace).survivors[side].join_rows;
    return join_rows.empty() ? survivor : join_rows[survivor];
}

Counterexamples RowJoin::decide_here(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (const auto decided = join_up_fds(workspace, *this, lhs, rhs)) {
        return *decided;
    }
    return infer_fds(workspace, *this, lhs, rhs) ? Counterexamples()
                                                 : mine_fds(workspace, *this, lhs, rhs);
}

}  // namespace infine
