// The two rules that tell an inferred dependency from a join FD.
#pragma once

#include <array>
#include <optional>

#include "core/loading/loader.h"
#include "core/relations/join.h"

namespace infine {

// Both rules are read on the rows of one join.
class InferenceRules {
  public:
    // Loads the join on its join columns and these. Rule 2 may load the rest of
    // inference_columns(). Both throw RowError if the join cannot be evaluated on them.
    InferenceRules(const PlanIndex& tree, StepId join, Loader& loader, ColumnList columns,
                   std::size_t max_lhs);

    // For a dependency between outputs that holds on the join, and that neither input carries.
    bool is_inferred(Positions lhs, Position rhs);
    // As Relation::confirm(), for the answers so far.
    bool confirm() {
        return rows_->confirm() && (all_columns_ == nullptr || all_columns_->confirm());
    }

  private:
    bool holds(Columns lhs, ColumnId rhs) { return rows_->holds(loader_.workspace(), lhs, rhs); }
    std::array<ColumnList, 2> reach(Positions lhs);
    bool refines(Side near, Positions lhs, ColumnId rhs);
    const DependencyList& determinants(Side side);

    const PlanIndex& tree_;
    StepId id_;
    const Step& join_;
    Loader& loader_;
    RelationPtr rows_;
    RelationPtr all_columns_;
    std::size_t max_lhs_;
    // The join columns, pair by pair.
    std::array<ColumnList, 2> keys_;
    // Each side's output and join columns, and the minimal determinants of its join columns.
    std::array<ColumnList, 2> columns_;
    std::array<std::optional<DependencyList>, 2> determinants_;
};

}  // namespace infine
