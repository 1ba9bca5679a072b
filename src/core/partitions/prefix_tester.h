#pragma once

#include <unordered_map>
#include <vector>

#include "core/partitions/refiner.h"

namespace infine {

// Validates dependencies on few rows, where there may be millions of tests.
class PrefixTester {
  public:
    explicit PrefixTester(NullRule nulls) : nulls_(nulls), refiner_(nulls) {}

    // `lhs` must not be empty. `work` grows by the number of rows that are refined.
    Counterexamples test(CodedColumns lhs, const CodedColumn& rhs, std::uint64_t& work);

  private:
    const Partition& by_prefix(std::size_t length) const {
        return length == 1 ? *by_first_ : partitions_[length];
    }
    void start_with(const CodedColumn& column);

    NullRule nulls_;
    Refiner refiner_;
    const CodedColumn* rhs_ = nullptr;
    std::vector<const CodedColumn*> prefix_;
    // The single-column partitions serve every right side.
    std::unordered_map<const CodedColumn*, Partition> by_column_;
    const Partition* by_first_ = nullptr;
    // For n >= 2, partitions_[n] is by the first n columns, without the clusters that agree on
    // rhs_.
    std::vector<Partition> partitions_;
};

}  // namespace infine
