// Measures how far a dependency is from holding, and how much evidence the rows give for it.
#pragma once

#include <cstdint>

#include "core/model/violations.h"
#include "core/relations/relation.h"
#include "core/relations/row_relation.h"

namespace infine {

struct RightSideCounts {
    Violations violations;
    // The expected number of rows whose right side equals that of a random row of their cluster.
    double predicted_rows = 0;
};

// Each method takes the stripped partition of the rows by the left side.
class ViolationCounter {
  public:
    ViolationCounter(Workspace& workspace, const WeightedRows& rows)
        : workspace_(workspace), rows_(rows) {}

    LeftSideCounts count_left(const Partition& partition, Columns lhs) const;
    RightSideCounts count_right(const Partition& partition, ColumnId rhs);
    // Counts violations of the rule that `lhs` is a key. `nulls` is the relation's rule or
    // kDistinct.
    Violations count_repeats(const Partition& partition, Columns lhs, NullRule nulls);

    // Counts the rows to delete in a range of clusters, and stops soon after the count passes
    // `most`.
    std::uint64_t rows_to_delete(const Partition& partition, ClusterRange clusters,
                                 const CodedColumn& rhs, std::uint64_t most);

  private:
    void prepare_for(const CodedColumn& column);

    Workspace& workspace_;
    const WeightedRows& rows_;
    // A code's mark is the value of `counted_` at the start of the cluster, plus the code's rows in
    // the cluster. No mark of an earlier cluster exceeds that start, so marks need no clearing.
    Vec<std::uint64_t> marks_;
    std::uint64_t counted_ = 0;
    InterruptThrottle throttle_;
};

// These functions give confirmed answers on any relation. An `rhs` of kWholeRow asks about a key.
bool is_proved(Workspace& workspace, const Relation& rows, Columns lhs, ColumnId rhs);
Violations count_violations(Workspace& workspace, const StepRelationPtr& rows, Columns lhs,
                            ColumnId rhs);

LeftSideCounts count_left_side(Workspace& workspace, const StepRelationPtr& rows, Columns lhs);

// Counts the values that have no NULL and occur in several rows, under either rule for NULLs.
std::uint64_t count_repeated_values(Workspace& workspace, const StepRelationPtr& rows,
                                    Columns columns);

}  // namespace infine
