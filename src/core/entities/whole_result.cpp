#include "core/entities/whole_result.h"

#include "core/entities/profiled_table.h"
#include "core/relations/violation_counter.h"

namespace infine {

WholeResult::WholeResult(const ProfiledTable& table, StepRelationPtr rows)
    : table_(table),
      rows_(std::move(rows)),
      row_count_(is_sampled() ? rows_->row_count() : table.row_count()),
      max_deleted_(rows_within(table.max_error(), row_count_)) {}

void WholeResult::confirm(Positions key, std::span<std::optional<std::uint64_t>> deleted) const {
    if (!is_sampled()) {
        return;
    }
    const ColumnList lhs = table_.ids(key);
    // Asked together, they share a query.
    const std::vector<bool> is_exact = until_confirmed(*rows_, [&] {
        std::vector<bool> holding;
        for (Position rhs = 0; rhs < table_.width(); ++rhs) {
            holding.push_back(deleted[rhs] == 0U &&
                              rows_->holds(table_.workspace(), lhs, table_.id(rhs)));
        }
        return holding;
    });
    for (Position rhs = 0; rhs < table_.width(); ++rhs) {
        if (!deleted[rhs] || is_exact[rhs]) {
            continue;
        }
        const std::uint64_t rows =
            max_deleted_ == 0
                ? 1
                : count_violations(table_.workspace(), rows_, lhs, table_.id(rhs)).rows_to_delete;
        deleted[rhs] = rows <= max_deleted_ ? std::optional(rows) : std::nullopt;
    }
}

bool WholeResult::confirms_key(Positions key) const {
    if (!is_sampled()) {
        return true;
    }
    return max_deleted_ == 0 ? is_proved(table_.workspace(), *rows_, table_.ids(key), kWholeRow)
                             : count_values(key, 0) + max_deleted_ >= row_count_;
}

std::uint64_t WholeResult::count_values(Positions key, std::uint64_t in_table) const {
    return is_sampled() ? row_count_ - count_violations(table_.workspace(), rows_, table_.ids(key),
                                                        kWholeRow)
                                           .rows_to_delete
                        : in_table;
}

}  // namespace infine
