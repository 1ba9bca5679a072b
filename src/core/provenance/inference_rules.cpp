#include "core/provenance/inference_rules.h"

#include <algorithm>

#include <utility>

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
    tester_.emplace(loader.workspace(), *rows_, std::move(columns));
}

Batch InferenceRules::inferred(const DependencyList& dependencies, const Batch& batch) {
    reach(dependencies, batch);
    Batch found;
    for (const Side far : kSides) {
        const auto target = [&](std::uint32_t index) {
            return tree_.column_of(join_.inputs[far], dependencies.rhs(index));
        };
        const Batch open = keep_if(without(batch, found),
                                   [&](std::uint32_t index) { return target(index) != kNoColumn; });
        const Batch transitive = tester_->holding(open, [&](std::uint32_t index, ColumnList& lhs) {
            list_reached(far, dependencies.lhs(index), index, lhs);
            return target(index);
        });
        const Batch refined = keep_if(without(open, transitive), [&](std::uint32_t index) {
            return refines(other(far), dependencies.lhs(index), target(index));
        });
        found = together(found, together(transitive, refined));
    }
    return found;
}

// Rule 1: the join columns on each side that each left side reaches.
void InferenceRules::reach(const DependencyList& dependencies, const Batch& batch) {
    is_reached_.assign(2 * dependencies.size() * keys_[0].size(), false);
    // On each side, those that have gained a column since they were last tried there.
    std::array<Batch, 2> changed = {batch, batch};
    for (Side side = 0; !changed[0].empty() || !changed[1].empty(); side = other(side)) {
        const Batch open = std::exchange(changed[side], {});
        for (std::size_t pair = 0; pair < keys_[0].size() && !open.empty(); ++pair) {
            const ColumnId key = keys_[side][pair];
            const Batch reaching =
                tester_->holding(open, [&](std::uint32_t index, ColumnList& lhs) {
                    list_reached(side, dependencies.lhs(index), index, lhs);
                    return key;
                });
            const bool crosses = !reaching.empty() && holds({&key, 1}, keys_[other(side)][pair]);
            // A determined column adds nothing on its own side, unless its NULLs exclude rows.
            if (rows_->context().nulls == NullRule::kDistinct && keys_[0].size() > 1) {
                changed[side] = together(changed[side], keep_if(reaching, [&](std::uint32_t index) {
                                             return !is_reached_[flag_of(index, side, pair)];
                                         }));
            }
            const Batch gaining = keep_if(reaching, [&](std::uint32_t index) {
                is_reached_[flag_of(index, side, pair)] = true;
                auto partner = is_reached_[flag_of(index, other(side), pair)];
                const bool gains = crosses && !partner;
                partner = partner || crosses;
                return gains;
            });
            changed[other(side)] = together(changed[other(side)], gaining);
        }
    }
}

void InferenceRules::list_reached(Side side, Positions lhs, std::uint32_t index,
                                  ColumnList& columns) const {
    for (const Position output : lhs) {
        if (const ColumnId column = tree_.column_of(join_.inputs[side], output);
            column != kNoColumn) {
            columns.push_back(column);
        }
    }
    for (std::size_t pair = 0; pair < keys_[side].size(); ++pair) {
        if (is_reached_[flag_of(index, side, pair)]) {
            add_once(columns, keys_[side][pair]);
        }
    }
}

// Rule 2: lhs is what is left of a determinant of the join columns, once it is made minimal.
bool InferenceRules::refines(Side near, Positions lhs, ColumnId rhs) {
    const StepId source = join_.inputs[near];
    if (keys_[near].empty() || !tree_.carries_outputs(source, lhs) ||
        !holds(keys_[other(near)], rhs)) {
        return false;
    }
    return determinants(near).has_proper_superset_of(
        positions_in(columns_[near], tree_.columns_of(source, lhs)));
}

SupersetIndex& InferenceRules::determinants(Side side) {
    std::optional<SupersetIndex>& found = determinants_[side];
    if (!found) {
        SupersetIndex list(columns_[side].size());
        all_columns_ = loader_.load(id_, tree_.inference_columns(id_));
        mine_determinants(loader_.workspace(), *all_columns_, columns_[side],
                          positions_in(columns_[side], keys_[side]), max_lhs_,
                          [&](Positions determinant) { list.add(determinant); });
        found = std::move(list);
    }
    return *found;
}

}  // namespace infine
