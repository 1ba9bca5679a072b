#include "core/algorithms/inference_rules.h"

#include <algorithm>

#include "core/search/miner.h"

namespace infine {
namespace {

std::vector<Position> positions_in(Columns all, Columns some) {
    std::vector<Position> positions;
    for (std::size_t position = 0; position < all.size(); ++position) {
        if (contains(some, all[position])) {
            positions.push_back(Position(position));
        }
    }
    return positions;
}

ColumnList join_columns(const Step& join, Side side) {
    ColumnList keys;
    for (const Equality& equality : join.equalities) {
        if (!equality.nulls_match) {
            keys.push_back(side == 0 ? equality.left : equality.right);
        }
    }
    return keys;
}

ColumnList side_columns(const StepTree& tree, const Step& join, Side side) {
    ColumnList columns = tree.output_columns(join.inputs[side]);
    add_each_once(columns, join_columns(join, side));
    return columns;
}

}  // namespace

InferenceRules::InferenceRules(const StepTree& tree, StepId join, Loader& loader,
                               ColumnList columns, std::size_t max_lhs)
    : tree_(tree),
      id_(join),
      join_(tree.step(join)),
      loader_(loader),
      max_lhs_(max_lhs),
      keys_{join_columns(join_, 0), join_columns(join_, 1)},
      columns_{side_columns(tree, join_, 0), side_columns(tree, join_, 1)} {
    add_each_once(columns, keys_[0]);
    add_each_once(columns, keys_[1]);
    rows_ = loader.load(join, columns);
}

ColumnList InferenceRules::needed_columns(const StepTree& tree, StepId join) {
    ColumnList columns = side_columns(tree, tree.step(join), 0);
    add_each_once(columns, side_columns(tree, tree.step(join), 1));
    return columns;
}

bool InferenceRules::is_inferred(Positions lhs, Position rhs) {
    const std::array<ColumnList, 2> reached = reach(lhs);
    return std::ranges::any_of(kSides, [&](Side far) {
        const ColumnId target = tree_.column_of(join_.inputs[far], rhs);
        return target != kNoColumn &&
               (rows_->holds(reached[far], target) || refines(other(far), lhs, target));
    });
}

// Rule 1: the columns on each side that lhs reaches through the join columns.
std::array<ColumnList, 2> InferenceRules::reach(Positions lhs) {
    std::array<ColumnList, 2> reached = {tree_.columns_of(join_.inputs[0], lhs),
                                         tree_.columns_of(join_.inputs[1], lhs)};
    for (std::size_t before = SIZE_MAX; before != reached[0].size() + reached[1].size();) {
        before = reached[0].size() + reached[1].size();
        for (std::size_t pair = 0; pair < keys_[0].size(); ++pair) {
            for (const Side side : kSides) {
                const ColumnId key = keys_[side][pair];
                const ColumnId partner = keys_[other(side)][pair];
                if (rows_->holds(reached[side], key)) {
                    add_once(reached[side], key);
                    if (rows_->holds(Columns(&key, 1), partner)) {
                        add_once(reached[other(side)], partner);
                    }
                }
            }
        }
    }
    return reached;
}

// Rule 2: lhs is what is left of a determinant of the join columns, once it is made minimal.
bool InferenceRules::refines(Side near, Positions lhs, ColumnId rhs) {
    const StepId source = join_.inputs[near];
    if (keys_[near].empty() || !tree_.carries_outputs(source, lhs) ||
        !rows_->holds(keys_[other(near)], rhs)) {
        return false;
    }
    const std::vector<Position> part = positions_in(columns_[near], tree_.columns_of(source, lhs));
    const DependencyList& wider = determinants(near);
    Pacer pacer;
    for (std::size_t index = 0; index < wider.size(); ++index) {
        pacer.advance(8);
        if (wider.lhs(index).size() > part.size() &&
            std::ranges::includes(wider.lhs(index), part)) {
            return true;
        }
    }
    return false;
}

const DependencyList& InferenceRules::determinants(Side side) {
    std::optional<DependencyList>& found = determinants_[side];
    if (!found) {
        DependencyList list;
        all_columns_ = loader_.load(id_, needed_columns(tree_, id_));
        mine_determinants(*all_columns_, columns_[side], positions_in(columns_[side], keys_[side]),
                          max_lhs_, [&](Positions determinant) { list.add(determinant, 0); });
        found = std::move(list);
    }
    return *found;
}

}  // namespace infine
