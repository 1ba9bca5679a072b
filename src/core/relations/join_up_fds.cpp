#include "core/relations/join_up_fds.h"

#include <algorithm>

namespace infine {

std::optional<Counterexamples> join_up_fds(Workspace& workspace, const Join& join, Columns lhs,
                                           ColumnId rhs) {
    const JoinShape& shape = join.shape();
    for (const Side side : kSides) {
        const auto is_there = [&](ColumnId id) { return shape.on_side(side, id) != kNoColumn; };
        if (!is_there(rhs) || !std::ranges::all_of(lhs, is_there)) {
            continue;
        }
        const ScopedTimer charge(workspace.stats(join.step()), Phase::kUpstage);
        Counterexamples found =
            join.survivors(workspace, side)
                .refute(workspace, shape.split(lhs, side)[side], shape.on_side(side, rhs));
        for (RowPair& pair : found.pairs()) {
            pair = {join.row_with(workspace, side, Row(pair.first)),
                    join.row_with(workspace, side, Row(pair.second))};
        }
        return found;
    }
    return std::nullopt;
}

}  // namespace infine
