#pragma once

#include "core/relations/join.h"

namespace infine {

// A join with about as many rows as its inputs: a row number into each, for each of its rows.
class RowJoin final : public RowRelation, public Join {
  public:
    RowJoin(Context context, std::size_t row_count, Input left, Input right,
            std::shared_ptr<const JoinShape> shape, RowRelationPtr whole = nullptr);

    ColumnId representative(ColumnId column) const override {
        return shape_->representative(column);
    }
    RowRelationPtr pick(Context context, const RowMap& rows, RowRelationPtr whole) const override;
    bool preserves_input(Workspace& workspace, Side side, const Relation& input) const override {
        return &survivors(workspace, side) == &input;
    }

    StepId step() const override { return context().step; }
    const JoinShape& shape() const override { return *shape_; }
    const RowRelation& survivors(Workspace& workspace, Side side) const override;
    RowRef row_with(Workspace& workspace, Side side, Row survivor) const override;

  private:
    Counterexamples decide_here(Workspace& workspace, Columns lhs, ColumnId rhs) const override;
    Workspace::Survivors find_survivors(const Input& input) const;

    std::shared_ptr<const JoinShape> shape_;
};

}  // namespace infine
