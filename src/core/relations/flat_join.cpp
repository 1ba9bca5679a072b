#include "core/relations/flat_join.h"

#include <utility>

#include "core/algorithms/infer_fds.h"
#include "core/algorithms/join_up_fds.h"
#include "core/algorithms/mine_fds.h"
#include "core/algorithms/selection_fds.h"

namespace infine {

FlatJoin::FlatJoin(Context context, std::size_t row_count, Input left, Input right,
                   std::shared_ptr<const JoinShape> shape)
    : Flat(context, row_count, {std::move(left), std::move(right)}), shape_(std::move(shape)) {}

FlatPtr FlatJoin::pick(Context context, const RowMap& rows) {
    const auto picked = [&](Side side) {
        return Input{inputs()[side].relation, compose(inputs()[side].rows, rows)};
    };
    return std::make_shared<FlatJoin>(context, rows->size(), picked(0), picked(1), shape_);
}

Flat& FlatJoin::survivors(Side side) {
    if (survivors_[side].relation == nullptr) {
        survivors_[side] = find_survivors(inputs()[side]);
    }
    return *survivors_[side].relation;
}

FlatJoin::Survivors FlatJoin::find_survivors(const Input& input) const {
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

RowRef FlatJoin::row_with(Side side, Row survivor) const {
    const Rows& join_rows = survivors_[side].join_rows;
    return join_rows.empty() ? survivor : join_rows[survivor];
}

Counterexamples FlatJoin::decide_here(Columns lhs, ColumnId rhs) {
    if (const auto decided = join_up_fds(*this, lhs, rhs)) {
        return *decided;
    }
    return infer_fds(*this, lhs, rhs) ? Counterexamples() : mine_fds(*this, lhs, rhs);
}

}  // namespace infine
