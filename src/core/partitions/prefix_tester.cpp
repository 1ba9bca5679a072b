#include "core/partitions/prefix_tester.h"

#include <algorithm>

namespace infine {

Counterexamples PrefixTester::test(CodedColumns lhs, const CodedColumn& rhs, std::uint64_t& work) {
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
        // What only saves time must not be what exceeds the budget.
        if (memory_available() < memory_in_use()) {
            by_column_.clear();
        }
        known = by_column_.emplace(&column, Partition::by_column(column, nulls_)).first;
    }
    by_first_ = &known->second;
    prefix_.push_back(&column);
}

}  // namespace infine
