#include "core/loading/column_shares.h"

#include <algorithm>

namespace infine {
namespace {

bool can_supply(const PlanIndex& tree, StepId input, ColumnId column) {
    if (tree.carries(input, column)) {
        return true;
    }
    // An expression from another branch is not on its way down, even if it reads no column.
    const Column& expression = tree.plan().columns[column];
    return expression.is_movable && tree.includes(expression.origin, input) &&
           std::ranges::all_of(expression.operands,
                               [&](ColumnId operand) { return can_supply(tree, input, operand); });
}

}  // namespace

std::optional<std::array<ColumnList, 2>> split_columns(const PlanIndex& tree, StepId id,
                                                       Columns columns) {
    const Step& step = tree.step(id);
    std::array<ColumnList, 2> shares;
    for (const ColumnId column : columns) {
        const auto takes = [&](Side side) {
            // An expression must see the padding, and must not tell apart what DISTINCT merges.
            const bool is_open = !pads(step.op, side) && !has(step.op, kMerges);
            return side < step.inputs.size() &&
                   (is_open ? can_supply(tree, step.inputs[side], column)
                            : tree.carries(step.inputs[side], column));
        };
        const auto* const side = std::ranges::find_if(kSides, takes);
        if (side == kSides.end()) {
            return std::nullopt;
        }
        shares[*side].push_back(column);
    }
    for (const Equality& equality : step.equalities) {
        add_once(shares[0], equality.left);
        add_once(shares[1], equality.right);
    }
    for (const Side side : kSides) {
        if (const auto& filter = step.filters[side]) {
            add_once(shares[side], *filter);
        }
    }
    return shares;
}

}  // namespace infine
