#include "core/database/prover.h"

#include <algorithm>
#include <utility>

#include "core/runtime/errors.h"

namespace infine {
namespace {

// With fewer left sides than this, testing them is faster than fetching a better sample.
constexpr std::size_t kFewestForSlices = 4;
// A few violating groups refute a left side, and often its neighbours.
constexpr std::size_t kGroupsToFetch = 64;
constexpr std::size_t kFewValues = 4096;
constexpr std::size_t kMaxSetsPerScan = 16;

}  // namespace

Prover::Prover(const PlanIndex& tree, Source& source, StepId step, Sample& sample,
               Workspace& workspace)
    : tree_(tree),
      source_(source),
      step_(step),
      sample_(sample),
      workspace_(workspace),
      nulls_(sample.first_part().context().nulls),
      implications_(tree, source, step, nulls_) {}

bool Prover::prove(Candidates candidates) {
    while (drop_settled(candidates)) {
        if (candidates.empty()) {
            return true;
        }
        if (spare_the_network(candidates)) {
            continue;
        }
        if (const std::optional<ColumnId> anchor = best_anchor(candidates)) {
            anchors_.push_back(*anchor);
            sample_.sorted_pass(*anchor);
            continue;
        }
        if (!sample_.has_slices() && candidates.size() >= kFewestForSlices && !is_foreign()) {
            sample_.fetch_slices(step_rows());
            continue;
        }
        if (prove_few_valued(candidates)) {
            continue;
        }
        // Of the left sides whose values many rows share, the shortest comes first, since others
        // may follow from it.
        const Candidates::value_type* shared = nullptr;
        for (const auto& candidate : candidates) {
            if ((shared == nullptr || candidate.first.size() < shared->first.size()) &&
                !is_near_key(candidate.first)) {
                shared = &candidate;
            }
        }
        if (shared != nullptr) {
            test_exactly(shared->first, shared->second);
        } else {
            fetch_duplicates(candidates);
        }
    }
    return false;
}

// Returns false if the sample refutes one.
bool Prover::drop_settled(Candidates& open) {
    for (auto candidate = open.begin(); candidate != open.end();) {
        check_for_interrupts();
        auto& [lhs, rhs] = *candidate;
        for (const ColumnId column : rhs) {
            if (!sample_.refute(lhs, column).empty()) {
                return false;
            }
        }
        const ColumnList agreeing = implications_.agreeing(lhs);
        std::erase_if(rhs, [&](ColumnId column) { return contains(agreeing, column); });
        const Columns left = lhs;
        const bool is_settled =
            rhs.empty() || sample_.decides(agreeing, lhs.size()) ||
            std::ranges::any_of(keys_, [&](Columns key) { return contains_all(left, key); });
        candidate = is_settled ? open.erase(candidate) : std::next(candidate);
    }
    return true;
}

// A dependency holds if its right side adds no value to its left. Returns whether the values were
// counted, even if that proved nothing.
bool Prover::prove_few_valued(const Candidates& open) {
    if (nulls_ == NullRule::kDistinct || std::exchange(has_counted_values_, true)) {
        return false;
    }
    std::vector<ColumnList> sets;
    for (const auto& [lhs, rhs] : open) {
        double values = 1;
        for (const ColumnId column : lhs) {
            values *= sample_.code_limit(column);
        }
        if (values <= kFewValues && !contains(rhs, kWholeRow) && sets.size() < kMaxSetsPerScan &&
            cheapest_place(step_, {{lhs.begin(), lhs.end()}, {rhs[0]}, nulls_}).step == step_) {
            sets.emplace_back(lhs.begin(), lhs.end());
            add_each_once(sets.emplace_back(lhs.begin(), lhs.end()), rhs);
        }
    }
    // A single left side is faster to test by itself, in a query that can have a parallel plan.
    const auto counts =
        sets.size() > 2 ? source_.aggregates().count_values(step_, sets) : std::nullopt;
    for (std::size_t index = 0; counts && index < sets.size(); index += 2) {
        ++workspace_.stats(step_).validations;
        if ((*counts)[index] == (*counts)[index + 1]) {
            implications_.add_proven(sets[index], sets[index + 1]);
        }
    }
    return counts.has_value();
}

// Proves something, or fetches rows that refute one of the right sides.
void Prover::test_exactly(Columns lhs, Columns rhs) {
    const bool is_key_test = contains(rhs, kWholeRow);
    if (!is_key_test && prove_below(lhs, rhs)) {
        return;
    }
    const GroupTest test{{lhs.begin(), lhs.end()},
                         is_key_test ? ColumnList() : ColumnList(rhs.begin(), rhs.end()),
                         nulls_};
    const RowFilter filter{test.lhs, find_groups(step_, test, kGroupsToFetch).fingerprints};
    if (filter.fingerprints.empty()) {
        if (is_key_test) {
            keys_.push_back(test.lhs);
        } else {
            implications_.add_proven(lhs, rhs);
        }
        return;
    }
    const auto is_refuted = [&] {
        return std::ranges::any_of(
            rhs, [&](ColumnId column) { return !sample_.refute(lhs, column).empty(); });
    };
    for (;; sample_.distrust_fingerprints()) {
        if (!sample_.fetch_groups({&filter, 1}, {}) && !is_refuted()) {
            sample_.fetch_witnesses(filter, test);
        }
        if (is_refuted()) {
            return;
        }
    }
}

// What holds on an input that is not padded holds here. Returns whether that proves any of them.
bool Prover::prove_below(Columns lhs, Columns rhs) {
    std::map<StepId, std::pair<GroupTest, ColumnList>> by_step;
    for (const ColumnId column : rhs) {
        const Placed placed = cheapest_place(step_, {{lhs.begin(), lhs.end()}, {column}, nulls_});
        auto& [test, proves] =
            by_step.try_emplace(placed.step, placed.test, ColumnList()).first->second;
        add_each_once(test.rhs, placed.test.rhs);
        proves.push_back(column);
    }
    by_step.erase(step_);
    bool has_proved = false;
    for (const auto& [id, entry] : by_step) {
        const auto& [test, proves] = entry;
        ColumnList columns = test.lhs;
        add_each_once(columns, test.rhs);
        try {
            if (source_.aggregates().prepare(id, columns) && find_groups(id, test, 1).rows == 0) {
                implications_.add_proven(lhs, proves);
                has_proved = true;
            }
        } catch (const ReadError&) {
            continue;  // The test on the step itself will decide.
        }
    }
    return has_proved;
}

Prover::Placed Prover::cheapest_place(StepId id, const GroupTest& test) {
    const auto cost_at = [&](StepId step) {
        constexpr double kGroupingCost = 0.05;
        const Estimate estimate = source_.estimate(step);
        return estimate.cost + kGroupingCost * estimate.rows;
    };
    Placed best{id, test};
    const Step& step = tree_.step(id);
    for (Side side = 0; side < step.inputs.size(); ++side) {
        const StepId input = step.inputs[side];
        GroupTest lower{{}, {}, nulls_};
        for (const ColumnId column : test.lhs) {
            add_once(lower.lhs, Implications::column_below(tree_, id, input, column));
        }
        lower.rhs = {Implications::column_below(tree_, id, input, test.rhs[0])};
        if (keeps_dependencies(step.op, side) && !contains(lower.lhs, kNoColumn) &&
            lower.rhs[0] != kNoColumn) {
            Placed placed = cheapest_place(input, lower);
            if (cost_at(placed.step) < cost_at(best.step)) {
                best = std::move(placed);
            }
        }
    }
    return best;
}

FoundGroups Prover::find_groups(StepId id, const GroupTest& test, std::size_t limit) {
    const ScopedTimer charge(workspace_.stats(id));
    columns_sent_ += columns_sent_by(id, test);
    ++workspace_.stats(id).validations;
    workspace_.stats(id).strategy = workspace_.stats(id).strategy.value_or(Strategy::kDatabase);
    return source_.aggregates().find_groups(id, test, limit);
}

double Prover::step_rows() {
    // If the estimate is no more than the rows that one fetch brings, it is too low to be used.
    const double estimated = source_.estimate(step_).rows;
    if (!step_rows_) {
        step_rows_ = estimated > double(sample_.fetch_rows()) ? estimated
                                                              : double(source_.count_rows(step_));
    }
    return *step_rows_;
}

}  // namespace infine
