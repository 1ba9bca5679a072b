#include "unit/support/model_provenance.h"

#include <numeric>

namespace infine::model {
namespace {

bool holds_on(const RandomView& view, StepId id, ColumnList lhs, ColumnId rhs) {
    std::vector<Position> left(lhs.size());
    std::iota(left.begin(), left.end(), 0);
    lhs.push_back(rhs);
    return holds(view.database.rows(id, lhs), left, Position(left.size()), view.options.nulls);
}

ColumnList part_in(const RandomView& view, StepId id, ColumnList columns) {
    std::erase_if(columns,
                  [&](ColumnId column) { return !contains(view.database.columns(id), column); });
    return columns;
}

bool carries(const RandomView& view, StepId id, const ColumnList& lhs, ColumnId rhs) {
    return part_in(view, id, lhs) == lhs && contains(view.database.columns(id), rhs);
}

class JoinRules {
  public:
    JoinRules(const RandomView& view, StepId join)
        : view_(view), join_(join), inputs_(view.database.plan().steps[join].inputs) {
        for (const Equality& equality : view.database.plan().steps[join].equalities) {
            if (!equality.nulls_match) {
                keys_[0].push_back(equality.left);
                keys_[1].push_back(equality.right);
            }
        }
    }

    bool is_inferred(const ColumnList& lhs, ColumnId rhs) const {
        const Side far = contains(view_.database.columns(inputs_[0]), rhs) ? 0 : 1;
        return holds_on(view_, join_, reached(lhs)[far], rhs) || refines(other(far), lhs, rhs);
    }

  private:
    std::array<ColumnList, 2> reached(const ColumnList& lhs) const {
        std::array sides{part_in(view_, inputs_[0], lhs), part_in(view_, inputs_[1], lhs)};
        for (std::size_t turn = 0; turn <= 2 * keys_[0].size(); ++turn) {
            for (std::size_t pair = 0; pair < keys_[0].size(); ++pair) {
                for (const Side side : kSides) {
                    const ColumnId key = keys_[side][pair];
                    if (holds_on(view_, join_, sides[side], key)) {
                        add_once(sides[side], key);
                        if (holds_on(view_, join_, {key}, keys_[other(side)][pair])) {
                            add_once(sides[other(side)], keys_[other(side)][pair]);
                        }
                    }
                }
            }
        }
        return sides;
    }

    bool determines_keys(Side side, const ColumnList& columns) const {
        return std::ranges::all_of(
            keys_[side], [&](ColumnId key) { return holds_on(view_, join_, columns, key); });
    }

    bool refines(Side near, const ColumnList& lhs, ColumnId rhs) const {
        if (keys_[near].empty() || part_in(view_, inputs_[near], lhs) != lhs ||
            !holds_on(view_, join_, keys_[other(near)], rhs)) {
            return false;
        }
        ColumnList pool = part_in(view_, inputs_[near], view_.outputs);
        add_each_once(pool, keys_[near]);
        for (unsigned bits = 0; bits < 1U << pool.size(); ++bits) {
            ColumnList wider;
            for (std::size_t at = 0; at < pool.size(); ++at) {
                if ((bits >> at & 1U) != 0) {
                    wider.push_back(pool[at]);
                }
            }
            const auto is_spare = [&](ColumnId column) {
                ColumnList rest = wider;
                std::erase(rest, column);
                return determines_keys(near, rest);
            };
            if (wider.size() > lhs.size() && wider.size() <= view_.options.max_lhs &&
                contains_all(wider, lhs) && determines_keys(near, wider) &&
                std::ranges::none_of(wider, is_spare)) {
                return true;
            }
        }
        return false;
    }

    const RandomView& view_;
    StepId join_;
    std::vector<StepId> inputs_;
    std::array<ColumnList, 2> keys_;
};

Provenance walk(const RandomView& view, StepId id, const ColumnList& lhs, ColumnId rhs) {
    const std::vector<StepId>& inputs = view.database.plan().steps[id].inputs;
    for (const StepId input : inputs) {
        if (carries(view, input, lhs, rhs) && holds_on(view, input, lhs, rhs)) {
            return walk(view, input, lhs, rhs);
        }
    }
    if (inputs.size() < 2) {
        return {id, inputs.empty() ? Kind::kBase : Kind::kUpstagedSelection};
    }
    for (const Side side : kSides) {
        if (carries(view, inputs[side], lhs, rhs)) {
            return {id, side == 0 ? Kind::kUpstagedLeft : Kind::kUpstagedRight};
        }
    }
    return {id, JoinRules(view, id).is_inferred(lhs, rhs) ? Kind::kInferred : Kind::kJoin};
}

}  // namespace

Provenance provenance_of(const RandomView& view, Positions lhs, Position rhs) {
    ColumnList left;
    for (const Position output : lhs) {
        left.push_back(view.outputs[output]);
    }
    return walk(view, view.root, left, view.outputs[rhs]);
}

}  // namespace infine::model
