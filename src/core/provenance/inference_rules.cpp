#include "core/provenance/inference_rules.h"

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

}  // namespace

InferenceRules::InferenceRules(const PlanIndex& tree, StepId join, Loader& loader,
                               ColumnList columns, std::size_t max_lhs)
    : tree_(tree),
      id_(join),
      join_(tree.step(join)),
      loader_(loader),
      max_lhs_(max_lhs),
      keys_{tree.join_columns(join, 0), tree.join_columns(join, 1)},
      columns_{tree.side_columns(join, 0), tree.side_columns(join, 1)} {
    add_each_once(columns, keys_[0]);
    add_each_once(columns, keys_[1]);
    rows_ = loader.load(join, columns);
}

bool InferenceRules::is_inferred(Positions lhs, Position rhs) {
    const std::array<ColumnList, 2> reached = reach(lhs);
    return std::ranges::any_of(kSides, [&](Side far) {
        const ColumnId target = tree_.column_of(join_.inputs[far], rhs);
        return target != kNoColumn &&
               (holds(reached[far], target) || refines(other(far), lhs, target));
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
                if (holds(reached[side], key)) {
                    add_once(reached[side], key);
                    if (holds(Columns(&key, 1), partner)) {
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
        !holds(keys_[other(near)], rhs)) {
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
        all_columns_ = loader_.load(id_, tree_.inference_columns(id_));
        mine_determinants(loader_.workspace(), *all_columns_, columns_[side],
                          positions_in(columns_[side], keys_[side]), max_lhs_,
                          [&](Positions determinant) { list.add(determinant, 0); });
        found = std::move(list);
    }
    return *found;
}

}  // namespace infine
