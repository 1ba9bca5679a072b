#include "core/relations/join.h"

#include <cassert>
#include <utility>

#include "core/relations/row_relation.h"

namespace infine {

JoinShape::JoinShape(const RowRelation& left, const RowRelation& right, JoinKeys keys)
    : keys_(std::move(keys)) {
    assert(keys_.columns[0].size() == keys_.columns[1].size());
    const std::array<const RowRelation*, 2> inputs = {&left, &right};
    for (const Side side : kSides) {
        std::unordered_map<ColumnId, ColumnId> partner_of;
        for (std::size_t pair = 0; keys_.are_equal && pair < keys_.columns[side].size(); ++pair) {
            partner_of.emplace(inputs[side]->representative(keys_.columns[side][pair]),
                               keys_.columns[other(side)][pair]);
        }
        for (const ColumnId column : inputs[side]->columns()) {
            Place place{side, {kNoColumn, kNoColumn}, inputs[side]->representative(column)};
            place.equal[side] = column;
            if (const auto partner = partner_of.find(place.representative);
                partner != partner_of.end()) {
                place.equal[other(side)] = partner->second;
                if (side == 1) {
                    place.representative = left.representative(partner->second);
                }
            }
            places_[column] = place;
        }
    }
}

std::array<ColumnList, 2> JoinShape::split(Columns columns, Side side) const {
    std::array<ColumnList, 2> parts;
    for (const ColumnId column : columns) {
        const Place& place = places_.at(column);
        const Side target = place.equal[side] == kNoColumn ? other(side) : side;
        parts[target].push_back(place.equal[target]);
    }
    return parts;
}

RowJoin::RowJoin(Context context, std::size_t row_count, Input left, Input right,
                 std::shared_ptr<const JoinShape> shape, RowRelationPtr whole)
    : RowRelation(context, row_count, {std::move(left), std::move(right)}, std::move(whole)),
      shape_(std::move(shape)) {}

RowRelationPtr RowJoin::select_rows(Context context, const RowMap& rows,
                                    RowRelationPtr whole) const {
    const auto picked = [&](Side side) {
        return Input{inputs()[side].relation, compose(inputs()[side].rows, rows)};
    };
    return std::make_shared<RowJoin>(context, rows->size(), picked(0), picked(1), shape_,
                                     std::move(whole));
}

const RowRelation& RowJoin::survivors(Workspace& workspace, Side side) const {
    Workspace::Survivors& known = cache_in(workspace).survivors[side];
    if (known.relation == nullptr) {
        known = find_survivors(inputs()[side]);
    }
    return *known.relation;
}

Workspace::Survivors RowJoin::find_survivors(const Input& input) const {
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

RowRef RowJoin::row_with(Workspace& workspace, Side side, Row survivor) const {
    assert(cache_in(workspace).survivors[side].relation != nullptr);
    const Rows& join_rows = cache_in(workspace).survivors[side].join_rows;
    return join_rows.empty() ? survivor : join_rows[survivor];
}

Counterexamples RowJoin::decide_here(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (const auto decided = join_up_fds(workspace, *this, lhs, rhs)) {
        return *decided;
    }
    return infer_fds(workspace, *this, lhs, rhs) ? Counterexamples()
                                                 : mine_fds(workspace, *this, lhs, rhs);
}

FactorisedJoin::FactorisedJoin(Context context, JoinGroups grouping, std::uint64_t row_count)
    : MemoryRelation(context),
      grouping_(std::move(grouping)),
      row_count_(row_count),
      shape_(*grouping_.inputs[0], *grouping_.inputs[1], grouping_.keys) {
    for (const Side side : kSides) {
        const Vec<Group>& group_of = grouping_.group_of[side];
        assert(group_of.size() == grouping_.inputs[side]->row_count());
        members_[side] = filled<Rows>(grouping_.group_count);
        for_each_index(group_of.size(),
                       [&](std::size_t row) { members_[side][group_of[row]] = Row(row); });
    }
}

Code FactorisedJoin::code(ColumnId column, RowRef row) const {
    const Side side = shape_.side_of(column);
    return grouping_.inputs[side]->code(column, side == 0 ? row >> 32U : Row(row));
}

Code FactorisedJoin::code_limit(ColumnId column) const {
    return grouping_.inputs[shape_.side_of(column)]->code_limit(column);
}

RowRef FactorisedJoin::row_with(Workspace& /*workspace*/, Side side, Row survivor) const {
    return row_of(side, survivor, members_[other(side)][grouping_.group_of[side][survivor]]);
}

Counterexamples FactorisedJoin::decide(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (const auto decided = join_up_fds(workspace, *this, lhs, rhs)) {
        return *decided;
    }
    return infer_fds(workspace, *this, lhs, rhs) ? Counterexamples()
                                                 : mine_fds(workspace, *this, lhs, rhs);
}

Counterexamples FactorisedJoin::decide_repeats(Workspace& workspace, Columns columns) const {
    return mine_repeats(workspace, *this, columns);
}

}  // namespace infine
