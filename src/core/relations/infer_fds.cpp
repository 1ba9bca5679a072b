// Algorithm 4 of the paper, inferFDs, proves a dependency across a join by transitivity, and reads
// no row of the join.
//
// Call the input that has the right side "far", and the other input "near". The dependency holds if
// the near part of the left side determines the near join columns, if these determine the far join
// columns (which padding can prevent), and if the far join columns with the far part of the left
// side determine the right side. Each premise is validated on one input's surviving rows.
//
// The rule is sound but not complete, so a failure leaves the question to mine_fds(). The cost is
// one validation for each join column and one more, in each of the two directions.
#include "core/relations/join.h"

#include <algorithm>

namespace infine {
namespace {

bool follows_from(Workspace& workspace, const Join& join, Side near, Columns lhs, ColumnId rhs) {
    const JoinShape& shape = join.shape();
    const JoinKeys& keys = shape.keys();
    const Side far = other(near);
    const ColumnId target = shape.on_side(far, rhs);
    if (target == kNoColumn || !keys.determine_other[near]) {
        return false;
    }

    const ColumnList near_lhs = shape.split(lhs, near)[near];
    const auto is_determined = [&](ColumnId key) {
        return join.survivors(workspace, near).holds(workspace, near_lhs, key);
    };
    if (!std::ranges::all_of(keys.columns[near], is_determined)) {
        return false;
    }

    const RowRelation& far_rows = join.survivors(workspace, far);
    ColumnList far_lhs = keys.columns[far];
    // If NULLs are distinct, rows with a NULL join column do not agree on it, so transitivity
    // fails.
    if (far_rows.context().nulls == NullRule::kDistinct &&
        std::ranges::any_of(
            far_lhs, [&](ColumnId key) { return far_rows.column(workspace, key)->has_nulls; })) {
        return false;
    }
    add_each_once(far_lhs, shape.split(lhs, far)[far]);
    return far_rows.holds(workspace, far_lhs, target);
}

}  // namespace

bool infer_fds(Workspace& workspace, const Join& join, Columns lhs, ColumnId rhs) {
    const ScopedTimer timer(workspace.stats(join.step()), Phase::kInfer);
    return follows_from(workspace, join, 0, lhs, rhs) || follows_from(workspace, join, 1, lhs, rhs);
}

}  // namespace infine
