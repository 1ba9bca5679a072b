#include "core/database/remote.h"

#include <algorithm>
#include <utility>

namespace infine {

Remote::Remote(const StepTree& tree, Source& source, StepId step, Columns columns,
               const Options& options, std::span<Tally> tallies)
    : Relation({options.nulls, &tallies[step]}),
      tree_(tree),
      source_(source),
      step_(step),
      tallies_(tallies),
      sample_(context(), source.aggregates(), step, columns, options) {
    stop_remembering();
}

std::uint64_t Remote::row_count() const {
    if (!row_count_) {
        row_count_ =
            sample_.is_whole() ? sample_.first_part().row_count() : source_.count_rows(step_);
    }
    return *row_count_;
}

bool Remote::has_fewer_than_two_rows() const {
    return sample_.is_whole() && sample_.first_part().row_count() < 2;
}

Counterexamples Remote::decide(Columns lhs, ColumnId rhs) {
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

bool Remote::confirm() {
    if (assumed_.empty()) {
        return true;
    }
    const Charge charge(tallies_[step_]);
    Prover& prover = prover_ ? *prover_ : prover_.emplace(tree_, source_, step_, sample_, tallies_);
    return prover.prove(std::exchange(assumed_, {}));
}

Violations Remote::count_violations(Columns lhs, ColumnId rhs) {
    GroupTest test{{}, {rhs}, context().nulls};
    add_each_once(test.lhs, lhs);
    return source_.aggregates().count_violations(step_, test);
}

}  // namespace infine
