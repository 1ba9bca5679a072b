#pragma once

#include <vector>

#include "core/model/dependency_list.h"
#include "core/model/plan.h"

namespace infine {

// Answers which columns each step of a plan carries, and which steps lie below which.
class PlanIndex {
  public:
    explicit PlanIndex(const Plan& plan);

    const Plan& plan() const { return plan_; }
    const Step& step(StepId id) const { return plan_.steps[id]; }

    // Returns whether `lower` is `upper` or a step below it.
    bool includes(StepId upper, StepId lower) const {
        return spans_[upper].begin <= spans_[lower].begin && spans_[lower].end <= spans_[upper].end;
    }
    bool carries(StepId id, ColumnId column) const {
        return includes(id, plan_.columns[column].origin);
    }

    // Returns whether a column that is no output can be read at the step. A step that merges rows
    // or is run whole hides the columns below it.
    bool exposes(StepId id, ColumnId column) const;

    // Returns whether the step, or one below it, is a DISTINCT that the step's relation may skip.
    bool has_distinct(StepId id) const;

    std::vector<Position> all_outputs() const;
    // Returns the step's column for an output, or kNoColumn.
    ColumnId column_of(StepId id, Position output) const;
    // Returns the step's columns for `outputs`, and skips an output that the step does not carry.
    ColumnList columns_of(StepId id, Positions outputs) const;
    // Returns the step's columns for all of the view's outputs, each column once.
    ColumnList output_columns(StepId id) const;
    bool carries_outputs(StepId id, Positions outputs) const;

    // The rules of inference read these columns. side_columns() adds an input's outputs to its
    // join_columns(), and inference_columns() unites the side_columns() of both inputs.
    ColumnList join_columns(StepId join, std::size_t side) const;
    ColumnList side_columns(StepId join, std::size_t side) const;
    ColumnList inference_columns(StepId join) const;

    // Returns whether a join above the step will match on the column.
    bool is_joined_above(StepId id, ColumnId column) const;

  private:
    // A Span is the range of preorder numbers of a step and the steps below it.
    struct Span {
        std::size_t begin = 0;
        std::size_t end = 0;
    };

    std::size_t number(StepId id, std::size_t next, std::size_t depth);

    const Plan& plan_;
    std::vector<Span> spans_;
    std::vector<std::vector<StepId>> joins_on_;  // Each column lists the joins that match on it.
};

}  // namespace infine
