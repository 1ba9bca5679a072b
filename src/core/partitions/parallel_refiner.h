#pragma once

#include <vector>

#include "core/partitions/refiner.h"

namespace infine {

// Refines a large partition on several threads. The result does not depend on their number.
class ParallelRefiner {
  public:
    explicit ParallelRefiner(NullRule nulls) : nulls_(nulls) {}

    Partition refine(const Partition& coarse, const CodedColumn& column);

  private:
    NullRule nulls_;
    std::vector<Refiner> refiners_;  // By thread.
};

}  // namespace infine
