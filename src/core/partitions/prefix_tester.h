#pragma once

#include <vector>

#include "core/partitions/refiner.h"

namespace infine {

// Tests dependencies on few rows, where there may be millions of tests. The search changes only the
// end of its left side from one test to the next, so the partition of each prefix is kept.
class PrefixTester {
  public:
    PrefixTester(std::size_t row_count, NullRule nulls);

    // `lhs` is not empty.
    Counterexamples test(CodedColumns lhs, const CodedColumn& rhs);

  private:
    Refiner refiner_;
    const CodedColumn* rhs_ = nullptr;
    std::vector<const CodedColumn*> prefix_;
    // partitions_[n] is by the first n columns of the prefix, without clusters that agree on rhs_.
    std::vector<Partition> partitions_;
};

}  // namespace infine
