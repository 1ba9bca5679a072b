#include "core/questions/conflicts.h"

namespace infine {

Conflicts find_largest_conflicts(Workspace& workspace, const RowRelation& rows, Columns lhs,
                                 ColumnId rhs, std::size_t most) {
    Conflicts found{rows.partition(workspace, lhs), 0, {}};
    const Partition& groups = *found.groups;
    const CodedColumn* values = rhs == kWholeRow ? nullptr : rows.column(workspace, rhs).get();
    InterruptThrottle throttle;
    for (Row index = 0; index < groups.ends.size(); ++index) {
        const std::span<const Row> group = groups.cluster(index);
        const auto differs = [&](Row row) {
            throttle.advance();
            return values == nullptr || values->codes[row] != values->codes[group[0]];
        };
        extend(found.largest, std::ranges::any_of(group, differs) ? 1 : 0, index);
    }
    found.violating_groups = found.largest.size();
    const auto size_of = [&](Row index) {
        throttle.advance();
        return groups.cluster(index).size();
    };
    std::ranges::sort(found.largest, std::greater{}, size_of);
    if (most < found.largest.size()) {
        const std::size_t smallest = most == 0 ? SIZE_MAX : size_of(found.largest[most - 1]);
        std::erase_if(found.largest, [&](Row index) { return size_of(index) < smallest; });
    }
    return found;
}

Vec<Rows> split_by_value(Workspace& workspace, const RowRelation& rows, std::span<const Row> group,
                         ColumnId rhs) {
    const CodedColumn* values = rhs == kWholeRow ? nullptr : rows.column(workspace, rhs).get();
    CountedMap<Code, std::size_t> part_of;
    Vec<Rows> parts;
    for_each_index(group.size(), [&](std::size_t at) {
        const auto [known, is_new] =
            part_of.try_emplace(values == nullptr ? 0 : values->codes[group[at]], parts.size());
        if (is_new) {
            parts.emplace_back();
        }
        extend(parts[known->second], 1, group[at]);
    });
    return parts;
}

}  // namespace infine
