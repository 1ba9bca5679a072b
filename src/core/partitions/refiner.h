#pragma once

#include "core/partitions/partition.h"

namespace infine {

// Some of a partition's clusters, by their indexes.
struct ClusterRange {
    std::size_t begin = 0;
    std::size_t end = 0;
};

// The clusters from `begin` on that have about so many rows, and at least one cluster.
ClusterRange clusters_with_rows(const Partition& partition, ClusterRange within, std::size_t rows);

// Splits clusters by further columns. It keeps its scratch space from one call to the next.
class Refiner {
  public:
    explicit Refiner(NullRule nulls)
        : skipped_(nulls == NullRule::kDistinct ? kNullCode : kNoCode) {}

    // Writes the finer clusters from `rows` on, where there is room for all rows of the coarse
    // ones, and appends their ends. If `rhs` is given, clusters that agree on it are dropped too:
    // they hold no counterexample.
    void refine(const Partition& coarse, ClusterRange clusters, const CodedColumn& column,
                const CodedColumn* rhs, Row* rows, Rows& ends);

    // Pairs in one cluster that agree on `column` and differ on `rhs`.
    Counterexamples find_conflicts(const Partition& partition, const CodedColumn& column,
                                   const CodedColumn& rhs);

  private:
    // A row whose code an earlier one in its cluster has. Both are indexes into a block of rows.
    struct Repeat {
        Row head;
        Row index;
    };

    std::size_t find_repeats(const Partition& coarse, ClusterRange block, Codes::Reader codes);
    void emit(const Row* block, std::size_t repeats, const CodedColumn* rhs, Row* rows, Rows& ends);
    void make_stamps_for(const CodedColumn& column);
    Row take_stamps(std::size_t count);

    Code skipped_;
    // For each code, a stamp. Those below the current cluster's first are stale, so nothing has to
    // be cleared between clusters.
    Rows stamps_;
    Row next_stamp_ = 1;
    Vec<Repeat> repeats_;
    Rows heads_;
    // For each head, the number of its repeats, and later where the next one goes.
    Rows places_;
    InterruptThrottle throttle_;
};

}  // namespace infine
