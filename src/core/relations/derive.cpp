// Joins two relations in memory on equal columns, and copies none of their columns.
//
// First, group_rows() gives rows with the same join key the same group number, by translating one
// column's codes into the other's. For an outer join, the unmatched rows of one side form a group
// with an extra row of NULLs on the other side. The sizes of the groups give the exact size of the
// join.
//
// Second, a representation is chosen. A join with at most kMaxListedGrowth times the rows of its
// inputs becomes a RowJoin, with a row number into each input. A larger join becomes a
// FactorisedJoin, which keeps only the group numbers. Both phases are linear in the inputs.
//
// A selection or a join above a FactorisedJoin is applied to the one input that its condition
// reads, so that the result stays factorised. A FactorisedJoin is expanded only if the condition
// reads both of its inputs, if expanding is less work, or if it is the smaller of two that are
// joined.
#include "core/relations/derive.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/coding/dictionary.h"
#include "core/relations/join.h"
#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

struct KeyGroups {
    std::array<Vec<Group>, 2> of;
    std::size_t count = 0;
};

// Groups by one equality. The group numbers are the codes of the column with more values.
KeyGroups group_by(const Equality& equality, const std::array<RowRelationPtr, 2>& inputs) {
    const std::array<ColumnPtr, 2> columns = {inputs[0]->uncached_column(equality.left),
                                              inputs[1]->uncached_column(equality.right)};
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

// Splits each group by the groups of a further equality.
void intersect(KeyGroups& groups, const KeyGroups& further) {
    assert(groups.of[0].size() == further.of[0].size() &&
           groups.of[1].size() == further.of[1].size());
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

// Puts the rows of one side that have no partner in a new group. Returns kNoGroup if none exist.
Group group_unmatched(JoinGroups& grouping, Side side) {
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

using RowMaps = std::array<RowMap, 2>;

constexpr Row kNoPartner = kPadding - 1;

RowMap unless_identity(Rows rows, std::size_t input_rows) {
    bool same = rows.size() == input_rows;
    for_each_index(same ? rows.size() : 0, [&](std::size_t row) { same &= rows[row] == row; });
    return same ? nullptr : std::make_shared<Rows>(std::move(rows));
}

// Returns each group's only row on that side, or nothing if some group has several rows there.
std::optional<Rows> only_rows(const JoinGroups& grouping, Side side) {
    Rows row_of = filled<Rows>(grouping.group_count, kNoPartner);
    bool is_unique = true;
    for_each_index(grouping.group_of[side].size(), [&](std::size_t entry) {
        if (const Group group = grouping.group_of[side][entry]; group != kNoGroup) {
            is_unique &= std::exchange(row_of[group], grouping.row_at(side, entry)) == kNoPartner;
        }
    });
    return is_unique ? std::optional(std::move(row_of)) : std::nullopt;
}

// Handles the case in which each row of the outer side has exactly one partner.
RowMaps look_up(const JoinGroups& grouping, Side outer, const Rows& partner_of) {
    const Vec<Group>& groups = grouping.group_of[outer];
    Rows partners = unfilled<Row>(groups.size());
    for_each_index_in_parallel(
        groups.size(), [to = partners.data(), from = partner_of.data(),
                        groups = groups.data()](std::size_t row) { to[row] = from[groups[row]]; });
    RowMaps maps;
    maps[other(outer)] =
        unless_identity(std::move(partners), grouping.inputs[other(outer)]->row_count());
    return maps;
}

// Pairs each row of the outer side with every row of partners_of(its group).
template <typename PartnersOf>
RowMaps expand(const JoinGroups& grouping, Side outer, std::size_t row_count,
               PartnersOf partners_of) {
    const Side inner = other(outer);
    const std::array<Row, 2> padding = {Row(grouping.inputs[0]->row_count()),
                                        Row(grouping.inputs[1]->row_count())};
    std::array<Rows, 2> rows = {unfilled<Row>(row_count), unfilled<Row>(row_count)};
    std::size_t next = 0;
    InterruptThrottle throttle;
    for_each_index(grouping.group_of[outer].size(), [&](std::size_t entry) {
        const Group group = grouping.group_of[outer][entry];
        if (group == kNoGroup) {
            return;
        }
        for (const Row partner : partners_of(group)) {
            throttle.advance();
            rows[outer][next] = entry == padding[outer] ? kPadding : Row(entry);
            rows[inner][next++] = partner == padding[inner] ? kPadding : partner;
        }
    });
    assert(next == row_count);
    return {unless_identity(std::move(rows[0]), padding[0]),
            unless_identity(std::move(rows[1]), padding[1])};
}

RowMaps number_rows(const JoinGroups& grouping, std::size_t row_count) {
    const Side outer = grouping.group_of[0].size() < grouping.group_of[1].size() ? 1 : 0;
    const std::optional<Rows> only = only_rows(grouping, other(outer));
    if (!only) {
        const Buckets partners(grouping.group_of[other(outer)], grouping.group_count);
        return expand(grouping, outer, row_count, [&](Group group) { return partners[group]; });
    }
    const Rows& partner_of = *only;
    if (row_count == grouping.group_of[outer].size() &&
        row_count == grouping.inputs[outer]->row_count()) {
        return look_up(grouping, outer, partner_of);
    }
    return expand(grouping, outer, row_count, [&](Group group) {
        return std::span(&partner_of[group], partner_of[group] == kNoPartner ? 0 : 1);
    });
}

// A join is a RowJoin while it has at most this many times the rows of its inputs.
constexpr std::uint64_t kMaxListedGrowth = 2;

// Reduces one side to its rows that have a partner, as a semi-join does.
void drop_unmatched(Context context, JoinGroups& grouping, Side side) {
    const Rows partners = grouping.sizes(other(side));
    Vec<Group>& group_of = grouping.group_of[side];
    Rows kept;
    for_each_index(group_of.size(), [&](std::size_t entry) {
        if (group_of[entry] != kNoGroup && partners[group_of[entry]] != 0) {
            group_of[kept.size()] = group_of[entry];
            make_room(kept, 1);
            kept.push_back(grouping.row_at(side, entry));
        }
    });
    group_of.resize(kept.size());
    grouping.inputs[side] = selection_fds(context, grouping.inputs[side], std::move(kept));
}

MemoryRelationPtr choose_representation(Context context, JoinGroups grouping) {
    const std::uint64_t row_count = grouping.row_count();
    if (row_count <=
        kMaxListedGrowth * (grouping.group_of[0].size() + grouping.group_of[1].size())) {
        return list_rows(context, grouping, row_count);
    }
    for (const Side side : kSides) {
        drop_unmatched(context, grouping, side);
    }
    return std::make_shared<FactorisedJoin>(context, std::move(grouping), row_count);
}

// Rewrites the join's condition on its input `side`, which is a factorised join, in the columns of
// that input's own input `part`. Returns nothing if the condition needs both parts.
std::optional<Step> push_down_condition(Step step, Side side, const JoinShape& shape, Side part) {
    bool is_there = true;
    const auto move = [&](ColumnId& column) {
        column = shape.on_side(part, column);
        is_there &= column != kNoColumn;
    };
    for (Equality& equality : step.equalities) {
        move(side == 0 ? equality.left : equality.right);
    }
    if (auto& filter = step.filters[side]) {
        move(*filter);
    }
    return is_there ? std::optional(std::move(step)) : std::nullopt;
}

// Rebuilds the factorised join with `joined` in place of its input `part`. The old part is the
// input `side` of `joined`, and rows that `joined` pads on that side form one new group.
MemoryRelationPtr replace_part(Context context, const FactorisedJoin& factorised, Side part,
                               const RowRelationPtr& joined, Side side) {
    const JoinGroups& before = factorised.grouping();
    const RowMap& rows = joined->inputs()[side].rows;
    const auto padded = Group(before.group_count);
    JoinGroups after{before.inputs, {}, before.group_count + 1, before.keys};
    after.inputs[part] = joined;
    after.group_of[part] = filled<Vec<Group>>(joined->row_count());
    for_each_index(joined->row_count(), [&](std::size_t row) {
        const Row below = rows == nullptr ? Row(row) : (*rows)[row];
        after.group_of[part][row] = below == kPadding ? padded : before.group_of[part][below];
    });
    const Vec<Group>& unchanged = before.group_of[other(part)];
    after.group_of[other(part)] = filled<Vec<Group>>(unchanged.size() + 1, padded);
    for_each_index(unchanged.size(),
                   [&](std::size_t row) { after.group_of[other(part)][row] = unchanged[row]; });
    return choose_representation(context, std::move(after));
}

}  // namespace

Rows JoinGroups::sizes(Side side) const {
    Rows counts = filled<Rows>(group_count);
    for_each_index(group_of[side].size(), [&](std::size_t entry) {
        if (const Group group = group_of[side][entry]; group != kNoGroup) {
            ++counts[group];
        }
    });
    return counts;
}

std::uint64_t JoinGroups::row_count() const {
    const Side smaller = group_of[0].size() < group_of[1].size() ? 0 : 1;
    const Rows partners = sizes(smaller);
    const Vec<Group>& groups = group_of[other(smaller)];
    std::uint64_t total = 0;
    for_each_index(groups.size(), [&](std::size_t entry) {
        total += groups[entry] == kNoGroup ? 0 : partners[groups[entry]];
    });
    return total;
}

JoinGroups group_rows(const Step& join, const RowRelationPtr& left, const RowRelationPtr& right) {
    KeyGroups groups = group_by_keys(join, {left, right});
    JoinGroups grouping{{left, right}, std::move(groups.of), groups.count, {}};
    for (const Side side : kSides) {
        if (const auto& id = join.filters[side]) {
            const ColumnPtr filter = grouping.inputs[side]->uncached_column(*id);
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

RowRelationPtr list_rows(Context context, const JoinGroups& grouping, std::uint64_t row_count) {
    if (row_count > kMaxRowsPerStep) {
        throw LimitExceeded(Limit::kRowsPerStep);
    }
    const auto& [left, right] = grouping.inputs;
    const RowMaps maps = number_rows(grouping, row_count);
    return std::make_shared<RowJoin>(context, row_count, RowRelation::Input{left, maps[0]},
                                     RowRelation::Input{right, maps[1]},
                                     std::make_shared<JoinShape>(*left, *right, grouping.keys));
}

// Joins `partner` to the one input of this join that the condition reads. Returns null if the
// condition reads both inputs, or if expanding this join is less work.
MemoryRelationPtr FactorisedJoin::join_factorised(Context context, const Step& step, Side side,
                                                  const RowRelationPtr& partner) const {
    const auto& parts = grouping_.inputs;
    const Side smaller = parts[0]->row_count() < parts[1]->row_count() ? 0 : 1;
    for (const Side part : {smaller, other(smaller)}) {
        if (const std::optional<Step> restated = push_down_condition(step, side, shape_, part)) {
            const JoinGroups grouping = side == 0 ? group_rows(*restated, parts[part], partner)
                                                  : group_rows(*restated, partner, parts[part]);
            const std::uint64_t row_count = grouping.row_count();
            if (row_count <= row_count_ + partner->row_count()) {
                return replace_part(context, *this, part, list_rows(context, grouping, row_count),
                                    side);
            }
        }
    }
    return nullptr;
}

RowRelationPtr FactorisedJoin::as_rows() const {
    return list_rows(context(), grouping_, row_count_);
}

MemoryRelationPtr FactorisedJoin::select(Context context, ColumnId filter) const {
    const Side part = shape_.side_of(filter);
    const ColumnPtr passes = grouping_.inputs[part]->uncached_column(filter);
    if (!passes->has_nulls) {
        return shared_from_this();
    }
    JoinGroups grouping = grouping_;
    for_each_index(passes->codes.size(), [&](std::size_t row) {
        if (passes->codes[row] == kNullCode) {
            grouping.group_of[part][row] = kNoGroup;
        }
    });
    return choose_representation(context, std::move(grouping));
}

MemoryRelationPtr join(Context context, const Step& step, const MemoryRelationPtr& left,
                       const MemoryRelationPtr& right, const MayExpand& may_expand) {
    const std::array<MemoryRelationPtr, 2> inputs = {left, right};
    const auto expansion = [&](Side side) { return inputs[side]->expansion_size(); };
    const Side larger = expansion(0) < expansion(1) ? 1 : 0;
    if (!may_expand(other(larger), expansion(other(larger)))) {
        return nullptr;
    }
    std::array<RowRelationPtr, 2> listed;
    listed[other(larger)] = inputs[other(larger)]->as_rows();
    if (MemoryRelationPtr joined =
            inputs[larger]->join_factorised(context, step, larger, listed[other(larger)])) {
        return joined;
    }
    if (!may_expand(larger, expansion(larger))) {
        return nullptr;
    }
    listed[larger] = inputs[larger]->as_rows();
    return choose_representation(context, group_rows(step, listed[0], listed[1]));
}

}  // namespace infine
