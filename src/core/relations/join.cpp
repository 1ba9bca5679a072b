#include "core/relations/join.h"

#include <utility>

namespace infine {

JoinShape::JoinShape(const RowRelation& left, const RowRelation& right, JoinKeys keys)
    : keys_(std::move(keys)) {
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
        const Side taker = place.equal[side] == kNoColumn ? other(side) : side;
        parts[taker].push_back(place.equal[taker]);
    }
    return parts;
}

}  // namespace infine
