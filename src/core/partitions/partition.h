// Stripped partitions: the clusters of rows that agree on some columns, without the lone rows.
#pragma once

#include <cstddef>
#include <span>

#include "core/options.h"
#include "core/partitions/rows.h"
#include "core/runtime/checkpoint.h"

namespace infine {

struct Partition {
    // One cluster after another.
    Rows rows;
    // Where each cluster ends in `rows`.
    Rows ends;

    // All rows in one cluster: the partition by no column.
    static Partition whole(std::size_t row_count);
    static Partition by_column(const CodedColumn& column, NullRule nulls);

    bool empty() const { return ends.empty(); }
    std::size_t bytes() const { return (rows.capacity() + ends.capacity()) * sizeof(Row); }
    std::span<const Row> cluster(std::size_t index) const {
        const Row begin = index == 0 ? 0 : ends[index - 1];
        return {rows.data() + begin, ends[index] - begin};
    }
};

// Splits clusters by further columns. It keeps its scratch space from one call to the next.
class Refiner {
  public:
    explicit Refiner(NullRule nulls)
        : skipped_(nulls == NullRule::kDistinct ? kNullCode : kNoCode) {}

    // If `rhs` is given, clusters that agree on it are dropped too: they hold no counterexample.
    void refine(const Partition& coarse, const CodedColumn& column, const CodedColumn* rhs,
                Partition& fine);

    // Pairs in one cluster that agree on `column` and differ on `rhs`.
    Counterexamples find_conflicts(const Partition& partition, const CodedColumn& column,
                                   const CodedColumn& rhs);

  private:
    struct Group {
        Row size;  // Later, where its next row goes.
        Code rhs;  // kNoCode once two of its rows differ.
    };

    void split(std::span<const Row> cluster, const Code* codes, const Code* rhs, Partition& fine);
    void cover(const CodedColumn& column);
    Row take_stamps(std::size_t count);

    Code skipped_;
    // For each code, a stamp. Those below the current cluster's first are stale, so nothing has to
    // be cleared between clusters.
    Rows stamps_;
    Row next_stamp_ = 1;
    Vec<Group> groups_;
    Rows group_of_;
    Pacer pacer_;
};

// Pairs in one cluster that differ on `rhs`.
Counterexamples find_conflicts(const Partition& partition, const CodedColumn& rhs);

// Pairs that agree on the one column `lhs` and differ on `rhs`. It needs no partition.
Counterexamples find_conflicts(const CodedColumn& lhs, const CodedColumn& rhs, NullRule nulls);

// A pair that differs on `column`, unless it is constant.
Counterexamples find_difference(const CodedColumn& column);

}  // namespace infine
