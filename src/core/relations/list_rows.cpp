#include "core/relations/list_rows.h"

#include <utility>

#include "core/relations/row_join.h"
#include "core/runtime/errors.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

using RowMaps = std::array<RowMap, 2>;

constexpr Row kNoPartner = kPadding - 1;

RowMap unless_identity(Rows rows, std::size_t input_rows) {
    bool same = rows.size() == input_rows;
    for_each_index(same ? rows.size() : 0, [&](std::size_t row) { same &= rows[row] == row; });
    return same ? nullptr : std::make_shared<Rows>(std::move(rows));
}

// For each group, its row on that side. Nothing if some group has several.
std::optional<Rows> only_rows(const Grouping& grouping, Side side) {
    Rows row_of = filled<Rows>(grouping.group_count, kNoPartner);
    bool is_unique = true;
    for_each_index(grouping.group_of[side].size(), [&](std::size_t entry) {
        if (const Group group = grouping.group_of[side][entry]; group != kNoGroup) {
            is_unique &= std::exchange(row_of[group], grouping.row_at(side, entry)) == kNoPartner;
        }
    });
    return is_unique ? std::optional(std::move(row_of)) : std::nullopt;
}

// Each row of the outer side has exactly one partner.
RowMaps look_up(const Grouping& grouping, Side outer, const Rows& partner_of) {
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

template <typename PartnersOf>
RowMaps expand(const Grouping& grouping, Side outer, std::size_t row_count,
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
    return {unless_identity(std::move(rows[0]), padding[0]),
            unless_identity(std::move(rows[1]), padding[1])};
}

RowMaps number_rows(const Grouping& grouping, std::size_t row_count) {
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

}  // namespace

RowRelationPtr list_rows(Context context, const Grouping& grouping, std::uint64_t row_count) {
    if (row_count > kMaxRowsPerStep) {
        throw LimitExceeded(Limit::kRowsPerStep);
    }
    const auto& [left, right] = grouping.inputs;
    const RowMaps maps = number_rows(grouping, row_count);
    return std::make_shared<RowJoin>(context, row_count, RowRelation::Input{left, maps[0]},
                                     RowRelation::Input{right, maps[1]},
                                     std::make_shared<JoinShape>(*left, *right, grouping.keys));
}

}  // namespace infine
