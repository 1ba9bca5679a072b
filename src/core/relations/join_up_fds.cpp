// Algorithm 3 of the paper, joinUpFDs, decides a dependency whose columns all come from one input
// of a join.
//
// A join only drops, repeats and pads the rows of an input, and a repeated row violates no
// dependency. So the dependency holds on the join exactly if it holds on the input's surviving
// rows, with one row of NULLs added if the input is padded. A counterexample is translated back
// into rows of the join. The cost is one validation on the input, however large the join is.
#include "core/relations/join.h"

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
        const ScopedTimer timer(workspace.stats(join.step()), Phase::kUpstage);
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
