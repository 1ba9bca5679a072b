// This file validates one dependency at a time on a relation with few rows.
//
// The depth-first search changes only the end of its left side from one test to the next, so the
// partition by each prefix of the previous left side is kept. A test reuses the longest common
// prefix, refines by the further columns except the last, and looks for a counterexample on the
// last column without building its partition. Clusters that agree on the right side are dropped on
// the way, so a new right side starts again from a single-column partition.
#include "core/partitions/prefix_tester.h"

#include <algorithm>
#include <cassert>

namespace infine {

Counterexamples PrefixTester::test(CodedColumns lhs, const CodedColumn& rhs, std::uint64_t& work) {
    assert(!lhs.empty());
    if (lhs.size() == 1) {
        return find_conflicts(*lhs[0], rhs, nulls_);
    }
    if (rhs_ != &rhs) {
        rhs_ = &rhs;
        prefix_.clear();
    }
    const CodedColumns wanted = lhs.first(lhs.size() - 1);
    prefix_.erase(std::ranges::mismatch(prefix_, wanted).in1, prefix_.end());
    if (prefix_.empty()) {
        start_with(*wanted[0]);
    }
    if (partitions_.size() < lhs.size()) {
        partitions_.resize(lhs.size());
    }
    for (std::size_t depth = prefix_.size(); depth < wanted.size(); ++depth) {
        const Partition& coarse = by_prefix(depth);
        Partition& fine = partitions_[depth + 1];
        if (fine.rows.size() < coarse.size()) {
            fine.rows = unfilled<Row>(coarse.size());
        }
        fine.ends.clear();
        work += coarse.size();
        refiner_.refine(coarse, {0, coarse.ends.size()}, *wanted[depth], &rhs, fine.rows.data(),
                        fine.ends);
        prefix_.push_back(wanted[depth]);
    }
    return refiner_.find_conflicts(by_prefix(wanted.size()), *lhs.back(), rhs);
}

void PrefixTester::start_with(const CodedColumn& column) {
    auto known = by_column_.find(&column);
    if (known == by_column_.end()) {
        // Cached partitions only save time, so they are dropped once half of the budget is in use.
        if (memory_available() < memory_in_use()) {
            by_column_.clear();
        }
        known = by_column_.emplace(&column, Partition::by_column(column, nulls_)).first;
    }
    by_first_ = &known->second;
    prefix_.push_back(&column);
}

}  // namespace infine
