// The two rules that tell an inferred dependency from a join FD.
#pragma once

#include <array>
#include <optional>

#include "core/loading/loader.h"
#include "core/relations/join.h"
#include "core/search/batch_tester.h"
#include "core/search/superset_index.h"

namespace infine {

// Both rules are read on the rows of one join.
class InferenceRules {
  public:
    // Loads the join on its join columns and these. Rule 2 may load the rest of
    // inference_columns(). Both throw RowError if the join cannot be evaluated on them.
    InferenceRules(const PlanIndex& tree, StepId join, Loader& loader, ColumnList columns,
                   std::size_t max_lhs);

    // Of dependencies between outputs that hold on the join, and that neither input carries.
    Batch inferred(const DependencyList& dependencies, const Batch& batch);
    // As Relation::confirm(), for the answers so far.
    bool confirm() {
        return rows_->confirm() && (all_columns_ == nullptr || all_columns_->confirm());
    }

  private:
    bool holds(Columns lhs, ColumnId rhs) { return rows_->holds(loader_.workspace(), lhs, rhs); }
    void reach(const DependencyList& dependencies, const Batch& batch);
    void list_reached(Side side, Positions lhs, std::uint32_t index, ColumnList& columns) const;
    std::size_t flag_of(std::uint32_t index, Side side, std::size_t pair) const {
        return (2 * std::size_t{index} + side) * keys_[0].size() + pair;
    }
    bool refines(Side near, Positions lhs, ColumnId rhs);
    SupersetIndex& determinants(Side side);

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
    std::array<std::optional<SupersetIndex>, 2> determinants_;
    std::optional<BatchTester> tester_;
    // For each dependency, side and pair of join columns, whether rule 1 has reached that column.
    Vec<bool> is_reached_;
};

}  // namespace infine
