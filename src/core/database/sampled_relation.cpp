#include "core/database/sampled_relation.h"

#include <algorithm>
#include <utility>

namespace infine {

SampledRelation::SampledRelation(const PlanIndex& tree, Source& source, StepId step,
                                 Columns columns, const Options& options, Workspace& workspace)
    : StepRelation({options.nulls, step}),
      tree_(tree),
      source_(source),
      step_(step),
      workspace_(workspace),
      sample_(workspace, context(), source.aggregates(), step, columns, options) {}

std::uint64_t SampledRelation::row_count() const {
    if (!row_count_) {
        row_count_ =
            sample_.is_whole() ? sample_.first_part().row_count() : source_.count_rows(step_);
    }
    return *row_count_;
}

bool SampledRelation::has_fewer_than_two_rows() const {
    return sample_.is_whole() && sample_.first_part().row_count() < 2;
}

Counterexamples SampledRelation::decide(Workspace& /*workspace*/, Columns lhs, ColumnId rhs) const {
    const Counterexamples found = sample_.refute(lhs, rhs);
    if (found.empty() && !sample_.is_whole()) {
        Vec<ColumnId> key(lhs.begin(), lhs.end());
        std::ranges::sort(key);
        if (Vec<ColumnId>& known = assumed_[key]; !contains(known, rhs)) {
            known.push_back(rhs);
        }
    }
    return found;
}

bool SampledRelation::confirm() const {
    if (assumed_.empty()) {
        return true;
    }
    const ScopedTimer charge(workspace_.stats(step_));
    Prover& prover =
        prover_ ? *prover_ : prover_.emplace(tree_, source_, step_, sample_, workspace_);
    return prover.prove(std::exchange(assumed_, {}));
}

Violations SampledRelation::count_violations(Workspace& /*workspace*/, Columns lhs, ColumnId rhs,
                                             NullRule nulls) const {
    GroupTest test{{}, rhs == kWholeRow ? ColumnList() : ColumnList{rhs}, nulls};
    add_each_once(test.lhs, lhs);
    return source_.aggregates().count_violations(step_, test);
}

LeftSideCounts SampledRelation::count_left_side(Workspace& workspace, Columns lhs) const {
    const Violations repeats = count_violations(workspace, lhs, kWholeRow, context().nulls);
    return {repeats.rows, row_count() - repeats.rows_to_delete};
}

double SampledRelation::count_mispredicted(Workspace& /*workspace*/, Columns lhs,
                                           ColumnId rhs) const {
    return source_.aggregates().count_mispredicted(
        step_, {{lhs.begin(), lhs.end()}, {rhs}, context().nulls});
}

RowRelationPtr SampledRelation::rows_or_sample() const {
    return std::make_shared<RowRelation>(context(), sample_.columns(),
                                         sample_.fetch_cross_section(double(row_count())));
}

}  // namespace infine
