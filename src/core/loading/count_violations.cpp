#include "core/loading/count_violations.h"

namespace infine {
namespace {

Violations count_under(NullRule nulls, Workspace& workspace, const RelationPtr& relation,
                       Columns lhs, ColumnId rhs) {
    return is_proved(workspace, *relation, lhs, rhs)
               ? Violations()
               : relation->count_violations(workspace, lhs, rhs, nulls);
}

}  // namespace

bool is_proved(Workspace& workspace, const Relation& rows, Columns lhs, ColumnId rhs) {
    return until_confirmed(rows, [&] {
        return rhs == kWholeRow ? rows.find_repeats(workspace, lhs).empty()
                                : rows.holds(workspace, lhs, rhs);
    });
}

Violations count_violations(Workspace& workspace, const RelationPtr& rows, Columns lhs,
                            ColumnId rhs) {
    return count_under(rows->context().nulls, workspace, rows, lhs, rhs);
}

LeftSideCounts count_left_side(Workspace& workspace, const RelationPtr& rows, Columns lhs) {
    return rows->count_left_side(workspace, lhs);
}

std::uint64_t count_repeated_values(Workspace& workspace, const RelationPtr& rows,
                                    Columns columns) {
    return count_under(NullRule::kDistinct, workspace, rows, columns, kWholeRow).groups;
}

}  // namespace infine
