#pragma once

#include <vector>

#include "core/partitions/partition.h"

namespace infine {

// A ClusterRange is a half-open range of cluster indexes.
struct ClusterRange {
    std::size_t begin = 0;
    std::size_t end = 0;
};

// Returns the leading clusters of `within` that together have at most `rows` rows, but at least one
// cluster.
ClusterRange leading_clusters(const Partition& partition, ClusterRange within, std::size_t rows);

// Splits clusters by further columns. It keeps its scratch space from one call to the next.
class Refiner {
  public:
    explicit Refiner(NullRule nulls)
        : skipped_(nulls == NullRule::kDistinct ? kNullCode : kNoCode) {}

    // Splits `clusters` by `column`. The finer clusters go to `rows`, which has room for all the
    // coarse rows, and their ends are appended to `ends`. If `rhs` is given, clusters that agree on
    // it are dropped, because they hold no counterexample.
    void refine(const Partition& coarse, ClusterRange clusters, const CodedColumn& column,
                const CodedColumn* rhs, Row* rows, Rows& ends);

    // Returns pairs of rows in one cluster that agree on `column` and differ on `rhs`.
    Counterexamples find_conflicts(const Partition& partition, const CodedColumn& column,
                                   const CodedColumn& rhs);

  private:
    // A Repeat is a row whose code first occurred in its cluster at the row `head`. Both are
    // indexes into a block.
    struct Repeat {
        Row head;
        Row index;
    };

    std::size_t find_repeats(const Partition& coarse, ClusterRange block, Codes::Reader codes);
    void emit(const Row* block, std::size_t repeats, const CodedColumn* rhs, Row* rows, Rows& ends);
    void make_stamps_for(const CodedColumn& column);
    Row take_stamps(std::size_t count);

    Code skipped_;
    // Each code has the stamp of its head. A stamp below the current cluster's first stamp is
    // stale.
    Rows stamps_;
    Row next_stamp_ = 1;
    Vec<Repeat> repeats_;
    Rows heads_;
    // For each head, emit() first counts the repeats here, and sets the top bit if the cluster is
    // to be kept. The entry then becomes the index at which the head's next repeat is written.
    Rows places_;
    InterruptThrottle throttle_;
};

// Refines a large partition on several threads. The result does not depend on their number.
class ParallelRefiner {
  public:
    explicit ParallelRefiner(NullRule nulls) : nulls_(nulls) {}

    Partition refine(const Partition& coarse, const CodedColumn& column);

  private:
    NullRule nulls_;
    std::vector<Refiner> refiners_;  // Each thread has its own refiner.
};

}  // namespace infine
