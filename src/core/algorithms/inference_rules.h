// The two rules that tell an inferred dependency from a join FD.
#pragma once

#include <array>
#include <optional>

#include "core/relations/join.h"
#include "core/steps/step_tree.h"

namespace infine {

// Both rules are read on the rows of one join.
class InferenceRules {
  public:
    // `rows` has the columns that needed_columns() names.
    InferenceRules(const StepTree& tree, StepId join, Relation& rows, std::size_t max_lhs);
    static ColumnList needed_columns(const StepTree& tree, StepId join);

    // For a dependency between outputs that holds on the join, and that neither input carries.
    bool is_inferred(Positions lhs, Position rhs);

  private:
    std::array<ColumnList, 2> reach(Positions lhs);
    bool refines(Side near, Positions lhs, ColumnId rhs);
    const DependencyList& determinants(Side side);

    const StepTree& tree_;
    const Step& join_;
    Relation& rows_;
    std::size_t max_lhs_;
    // The join columns, pair by pair.
    std::array<ColumnList, 2> keys_;
    // Each side's output and join columns, and the minimal determinants of its join columns.
    std::array<ColumnList, 2> columns_;
    std::array<std::optional<DependencyList>, 2> determinants_;
};

}  // namespace infine
