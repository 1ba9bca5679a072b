#include "core/relations/derive.h"

#include <algorithm>
#include <utility>

#include "core/relations/factorised_join.h"
#include "core/relations/list_rows.h"
#include "core/relations/selection_fds.h"

namespace infine {
namespace {

// A join is given row numbers while it has at most this many times the rows of its inputs.
constexpr std::uint64_t kMaxListedGrowth = 2;

// Leaves a side only its rows that have a partner.
void keep_survivors(Context context, Grouping& grouping, Side side) {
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

MemoryRelationPtr represent(Context context, Grouping grouping) {
    const std::uint64_t row_count = grouping.row_count();
    if (row_count <=
        kMaxListedGrowth * (grouping.group_of[0].size() + grouping.group_of[1].size())) {
        return list_rows(context, grouping, row_count);
    }
    for (const Side side : kSides) {
        keep_survivors(context, grouping, side);
    }
    return std::make_shared<FactorisedJoin>(context, std::move(grouping), row_count);
}

// The join's condition on its input `side`, in the columns of one part of that input.
std::optional<Step> restate(Step step, Side side, const JoinShape& shape, Side part) {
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

// The factorised join with one part replaced by a join of that part, where it is that join's
// `side`.
MemoryRelationPtr replace_part(Context context, const FactorisedJoin& factorised, Side part,
                               const RowRelationPtr& joined, Side side) {
    const Grouping& before = factorised.grouping();
    const RowMap& rows = joined->inputs()[side].rows;
    const auto padded = Group(before.group_count);
    Grouping after{before.inputs, {}, before.group_count + 1, before.keys};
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
    return represent(context, std::move(after));
}

}  // namespace

// Joins `partner` to the one part of a factorised join that the condition reads, so that the
// factorised join stays unexpanded. Null if there is no such part, or if expanding the factorised
// join is less work.
MemoryRelationPtr FactorisedJoin::join_factorised(Context context, const Step& step, Side side,
                                                  const RowRelationPtr& partner) const {
    const auto& parts = grouping_.inputs;
    const Side smaller = parts[0]->row_count() < parts[1]->row_count() ? 0 : 1;
    for (const Side part : {smaller, other(smaller)}) {
        if (const std::optional<Step> restated = restate(step, side, shape_, part)) {
            const Grouping grouping = side == 0 ? group_rows(*restated, parts[part], partner)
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

MemoryRelationPtr RowRelation::select(Context context, ColumnId filter) const {
    return selection_fds(context, as_rows(), *peek(filter));
}

MemoryRelationPtr FactorisedJoin::select(Context context, ColumnId filter) const {
    const Side part = shape_.side_of(filter);
    const ColumnPtr passes = grouping_.inputs[part]->peek(filter);
    if (!passes->has_nulls) {
        return shared_from_this();
    }
    Grouping grouping = grouping_;
    for_each_index(passes->codes.size(), [&](std::size_t row) {
        if (passes->codes[row] == kNullCode) {
            grouping.group_of[part][row] = kNoGroup;
        }
    });
    return represent(context, std::move(grouping));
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
    return represent(context, group_rows(step, listed[0], listed[1]));
}

}  // namespace infine
