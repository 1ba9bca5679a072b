#include "core/loading/count_violations.h"

#include "core/database/sampled_relation.h"
#include "core/relations/violation_counter.h"

namespace infine {
namespace {

Violations count_under(NullRule nulls, Workspace& workspace, const RelationPtr& relation,
                       Columns lhs, ColumnId rhs) {
    if (is_proved(workspace, *relation, lhs, rhs)) {
        return {};
    }
    if (const auto* sampled = dynamic_cast<const SampledRelation*>(relation.get())) {
        return sampled->count_violations(lhs, rhs, nulls);
    }
    ColumnList columns(lhs.begin(), lhs.end());
    if (rhs != kWholeRow) {
        columns.push_back(rhs);
    }
    const WeightedRows rows = weighted_rows_of(relation, columns);
    const auto partition = rows.rows->partition(workspace, lhs);
    ViolationCounter counter(workspace, rows);
    return rhs == kWholeRow ? counter.count_repeats(*partition, lhs, nulls)
                            : counter.count_right(*partition, rhs).violations;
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
    if (const auto* sampled = dynamic_cast<const SampledRelation*>(rows.get())) {
        const Violations repeats = sampled->count_violations(lhs, kWholeRow, rows->context().nulls);
        return {repeats.rows, rows->row_count() - repeats.rows_to_delete};
    }
    const WeightedRows weighted = weighted_rows_of(rows, lhs);
    return ViolationCounter(workspace, weighted)
        .count_left(*weighted.rows->partition(workspace, lhs), lhs);
}

std::uint64_t count_repeated_values(Workspace& workspace, const RelationPtr& rows,
                                    Columns columns) {
    return count_under(NullRule::kDistinct, workspace, rows, columns, kWholeRow).groups;
}

}  // namespace infine
