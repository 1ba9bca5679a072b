#include "core/relations/grouping.h"

#include <utility>

#include "core/coding/word_dictionary.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

struct KeyGroups {
    std::array<Vec<Group>, 2> of;
    std::size_t count = 0;
};

// Groups by one pair of join columns. The groups are the codes of the one with more values.
KeyGroups group_by(const Equality& equality, const std::array<RowRelationPtr, 2>& inputs) {
    const std::array<ColumnPtr, 2> columns = {inputs[0]->peek(equality.left),
                                              inputs[1]->peek(equality.right)};
    const Side larger = columns[0]->code_limit < columns[1]->code_limit ? 1 : 0;
    const CodedColumn& to = *columns[larger];
    const CodedColumn& from = *columns[other(larger)];
    const Group null_group = equality.nulls_match ? kNullCode : kNoGroup;
    static_assert(kNoCode == kNoGroup);
    Vec<Code> matches = match_codes(*from.dictionary, *to.dictionary);
    matches[kNullCode] = null_group;

    KeyGroups groups{{}, to.code_limit};
    Group* own = (groups.of[larger] = unfilled<Group>(to.codes.size())).data();
    for_each_index_in_parallel(to.codes.size(), [=, codes = to.codes.reader()](std::size_t row) {
        own[row] = codes[row] == kNullCode ? null_group : codes[row];
    });
    Group* matched = (groups.of[other(larger)] = unfilled<Group>(from.codes.size())).data();
    for_each_index_in_parallel(from.codes.size(),
                               [=, codes = from.codes.reader(), match = matches.data()](
                                   std::size_t row) { matched[row] = match[codes[row]]; });
    return groups;
}

// Splits each group by those of a further pair of join columns.
void intersect(KeyGroups& groups, const KeyGroups& further) {
    const Side smaller = groups.of[0].size() < groups.of[1].size() ? 0 : 1;
    WordDictionary pairs;
    Code next = 1;
    for (const Side side : {smaller, other(smaller)}) {
        for_each_index(groups.of[side].size(), [&](std::size_t row) {
            Group& group = groups.of[side][row];
            const Group second = further.of[side][row];
            if (group == kNoGroup || second == kNoGroup) {
                group = kNoGroup;
                return;
            }
            const Word pair = Word{group} * further.count + second;
            const Code code = side == smaller ? pairs.encode(pair, next) : pairs.find(pair);
            group = code == kNullCode ? kNoGroup : code;
        });
    }
    groups.count = next;
}

KeyGroups group_by_keys(const Step& join, const std::array<RowRelationPtr, 2>& inputs) {
    if (join.equalities.empty()) {
        return {{filled<Vec<Group>>(inputs[0]->row_count()),
                 filled<Vec<Group>>(inputs[1]->row_count())},
                1};
    }
    KeyGroups groups = group_by(join.equalities.front(), inputs);
    for (const Equality& equality : std::span(join.equalities).subspan(1)) {
        intersect(groups, group_by(equality, inputs));
    }
    return groups;
}

// Gives the rows of one side that meet none a group of their own. Returns it, if there are any.
Group group_unmatched(Grouping& grouping, Side side) {
    const Rows partners = grouping.sizes(other(side));
    const auto unmatched = Group(grouping.group_count++);
    Group result = kNoGroup;
    for_each_index(grouping.group_of[side].size(), [&](std::size_t row) {
        Group& group = grouping.group_of[side][row];
        if (group == kNoGroup || partners[group] == 0) {
            group = result = unmatched;
        }
    });
    return result;
}

}  // namespace

Rows Grouping::sizes(Side side) const {
    Rows counts = filled<Rows>(group_count);
    for_each_index(group_of[side].size(), [&](std::size_t entry) {
        if (const Group group = group_of[side][entry]; group != kNoGroup) {
            ++counts[group];
        }
    });
    return counts;
}

std::uint64_t Grouping::row_count() const {
    const Side smaller = group_of[0].size() < group_of[1].size() ? 0 : 1;
    const Rows partners = sizes(smaller);
    const Vec<Group>& groups = group_of[other(smaller)];
    std::uint64_t total = 0;
    for_each_index(groups.size(), [&](std::size_t entry) {
        total += groups[entry] == kNoGroup ? 0 : partners[groups[entry]];
    });
    return total;
}

Grouping group_rows(const Step& join, const RowRelationPtr& left, const RowRelationPtr& right) {
    KeyGroups groups = group_by_keys(join, {left, right});
    Grouping grouping{{left, right}, std::move(groups.of), groups.count, {}};
    for (const Side side : kSides) {
        if (const auto& id = join.filters[side]) {
            const ColumnPtr filter = grouping.inputs[side]->peek(*id);
            for_each_index(filter->codes.size(), [&](std::size_t row) {
                if (filter->codes[row] == kNullCode) {
                    grouping.group_of[side][row] = kNoGroup;
                }
            });
        }
    }

    std::array<bool, 2> is_padded{};
    for (const Side side : kSides) {
        const Group group = pads(join.op, side) ? group_unmatched(grouping, other(side)) : kNoGroup;
        if (group != kNoGroup) {
            make_room(grouping.group_of[side], 1);
            grouping.group_of[side].push_back(group);
            is_padded[side] = true;
        }
    }

    JoinKeys& keys = grouping.keys;
    for (const Equality& equality : join.equalities) {
        keys.columns[0].push_back(equality.left);
        keys.columns[1].push_back(equality.right);
    }
    keys.are_equal = !is_padded[0] && !is_padded[1];
    for (const Side side : kSides) {
        // Rows with one key are all matched or all padded, unless a filter tells them apart.
        keys.determine_other[side] = keys.are_equal || (!is_padded[side] && !join.filters[side]);
    }
    return grouping;
}

}  // namespace infine
