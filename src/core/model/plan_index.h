#pragma once

#include <vector>

#include "core/model/columns.h"
#include "core/model/dependency_list.h"
#include "core/model/plan.h"

namespace infine {

// Answers what each step of a plan carries.
class PlanIndex {
  public:
    explicit PlanIndex(const Plan& plan);

    const Plan& plan() const { return plan_; }
    const Step& step(StepId id) const { return plan_.steps[id]; }

    // Whether `lower` is `upper` or a step below it.
    bool includes(StepId upper, StepId lower) const {
        return spans_[upper].begin <= spans_[lower].begin && spans_[lower].end <= spans_[upper].end;
    }
    bool carries(StepId id, ColumnId column) const {
        return includes(id, plan_.columns[column].origin);
    }

    // Whether it can be read there though it is no output: no step on the way hides it.
    bool gives(StepId id, ColumnId column) const;

    // Whether the step or one below it is a DISTINCT that its relation may pass over.
    bool has_distinct(StepId id) const;

    std::vector<Position> all_outputs() const;
    // The step's column for an output, or kNoColumn.
    ColumnId column_of(StepId id, Position output) const;
    // The step's columns for those of the outputs that it carries.
    ColumnList columns_of(StepId id, Positions outputs) const;
    // The same, for all of the view's outputs. Each column comes once.
    ColumnList output_columns(StepId id) const;
    bool carries_outputs(StepId id, Positions outputs) const;

    // What the rules of inference read: a side's join columns, those and its outputs, and both
    // sides'.
    ColumnList join_columns(StepId join, std::size_t side) const;
    ColumnList side_columns(StepId join, std::size_t side) const;
    ColumnList inference_columns(StepId join) const;

    // Whether a join above the step will match on the column.
    bool is_joined_above(StepId id, ColumnId column) const;

  private:
    // The step and those below it, as a range of their numbers in preorder.
    struct Span {
        std::size_t begin = 0;
        std::size_t end = 0;
    };

    std::size_t number(StepId id, std::size_t next, std::size_t depth);

    const Plan& plan_;
    std::vector<Span> spans_;
    std::vector<std::vector<StepId>> joins_on_;  // By column.
};

}  // namespace infine
