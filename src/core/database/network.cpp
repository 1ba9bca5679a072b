// A test whose groups span shards sends each combination of its columns, which may be a row for
// each row. One copy of the rows serves all such tests.
#include "core/database/prover.h"

namespace infine {

// Returns whether it has done something.
bool Prover::spare_the_network(const Candidates& open) {
    if (has_tried_copying_ || !is_foreign()) {
        return false;
    }
    const auto width = double(sample_.columns().size());
    double columns = columns_sent_;
    for (auto next = open.begin(); next != open.end() && columns <= width; ++next) {
        check_for_interrupts();
        const auto& [lhs, rhs] = *next;
        GroupTest test{{lhs.begin(), lhs.end()}, {rhs.begin(), rhs.end()}, nulls_};
        std::erase(test.rhs, kWholeRow);
        const Placed placed =
            test.rhs.size() == 1 ? cheapest_place(step_, test) : Placed{step_, test};
        columns += columns_sent_by(placed.step, placed.test);
    }
    if (columns <= width) {
        return false;
    }
    if (!sample_.has_slices()) {
        sample_.fetch_slices(step_rows());
        return true;
    }
    has_tried_copying_ = true;
    if (source_.aggregates().copy_locally(step_, sample_.columns())) {
        sample_.enlarge();
    }
    return true;
}

double Prover::columns_sent_by(StepId id, const GroupTest& test) {
    if (!is_foreign() || source_.aggregates().has_local_groups(id, test.lhs, test.nulls)) {
        return 0;
    }
    ColumnList columns = test.lhs;
    add_each_once(columns, test.rhs);
    double combinations = 1;
    for (const ColumnId column : columns) {
        combinations *= sample_.has_few_values(column) ? sample_.code_limit(column) : step_rows();
    }
    const double rows = std::min({combinations, source_.estimate(id).rows, step_rows()});
    return double(columns.size()) * rows / std::max(1.0, step_rows());
}

}  // namespace infine
