#include "core/partitions/prefix_tester.h"

#include <algorithm>

namespace infine {

PrefixTester::PrefixTester(std::size_t row_count, NullRule nulls) : refiner_(nulls) {
    partitions_.push_back(Partition::whole(row_count));
}

Counterexamples PrefixTester::test(CodedColumns lhs, const CodedColumn& rhs) {
    if (rhs_ != &rhs) {
        rhs_ = &rhs;
        prefix_.clear();
    }
    const CodedColumns wanted = lhs.first(lhs.size() - 1);
    prefix_.erase(std::ranges::mismatch(prefix_, wanted).in1, prefix_.end());
    if (partitions_.size() < lhs.size()) {
        partitions_.resize(lhs.size());
    }
    for (std::size_t depth = prefix_.size(); depth < wanted.size(); ++depth) {
        const Partition& coarse = partitions_[depth];
        Partition& fine = partitions_[depth + 1];
        if (fine.rows.size() < coarse.size()) {
            fine.rows = unfilled<Row>(coarse.size());
        }
        fine.ends.clear();
        refiner_.refine(coarse, {0, coarse.ends.size()}, *wanted[depth], &rhs, fine.rows.data(),
                        fine.ends);
        prefix_.push_back(wanted[depth]);
    }
    return refiner_.find_conflicts(partitions_[wanted.size()], *lhs.back(), rhs);
}

}  // namespace infine
