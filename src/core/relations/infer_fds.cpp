#include "core/relations/infer_fds.h"

#include <algorithm>

namespace infine {
namespace {

// The `near` part of lhs determines its join columns, and so the far ones, which with the far part
// of lhs determine rhs.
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
    // A NULL that is determined goes on to determine nothing, if NULLs are distinct.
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
    const ScopedTimer charge(workspace.stats(join.step()), Phase::kInfer);
    return follows_from(workspace, join, 0, lhs, rhs) || follows_from(workspace, join, 1, lhs, rhs);
}

}  // namespace infine
