// How far a dependency is from holding, and how much evidence there is for it.
#pragma once

#include <cstdint>

#include "core/model/violations.h"
#include "core/relations/row_relation.h"

namespace infine {

struct RightSideCounts {
    Violations violations;
    // The number of rows that would get their own right side from a random row of their group.
    double predicted_rows = 0;
};

// Counts in the groups of a partition of the rows.
class ViolationCounter {
  public:
    ViolationCounter(Workspace& workspace, const WeightedRows& rows)
        : workspace_(workspace), rows_(rows) {}

    LeftSideCounts count_left(const Partition& partition, Columns lhs) const;
    RightSideCounts count_right(const Partition& partition, ColumnId rhs);
    // Of the rule that `lhs` is a key. `nulls` is the relation's rule, or kDistinct.
    Violations count_repeats(const Partition& partition, Columns lhs, NullRule nulls);

    // In some of the clusters. It stops soon after there are more than `most`.
    std::uint64_t rows_to_delete(const Partition& partition, ClusterRange clusters,
                                 const CodedColumn& rhs, std::uint64_t most);

  private:
    void prepare_for(const CodedColumn& column);

    Workspace& workspace_;
    const WeightedRows& rows_;
    // A code's mark is what `counted_` was at the start of its cluster, plus its rows there. The
    // marks of earlier clusters are no higher than that start, so none has to be cleared.
    Vec<std::uint64_t> marks_;
    std::uint64_t counted_ = 0;
    InterruptThrottle throttle_;
};

}  // namespace infine
