#pragma once

#include "core/relations/join.h"

namespace infine {

// A join with about as many rows as its inputs: a row number into each, for each of its rows.
class FlatJoin final : public Flat, public Join {
  public:
    FlatJoin(Context context, std::size_t row_count, Input left, Input right,
             std::shared_ptr<const JoinShape> shape);

    ColumnId representative(ColumnId column) const override {
        return shape_->representative(column);
    }
    FlatPtr pick(Context context, const RowMap& rows) override;

    Tally& tally() const override { return *context().tally; }
    const JoinShape& shape() const override { return *shape_; }
    Flat& survivors(Side side) override;
    RowRef row_with(Side side, Row survivor) const override;

  private:
    struct Survivors {
        FlatPtr relation;
        // Empty if the input's rows are those of the join.
        Rows join_rows;
    };

    Counterexamples decide_here(Columns lhs, ColumnId rhs) override;
    Survivors find_survivors(const Input& input) const;

    std::shared_ptr<const JoinShape> shape_;
    std::array<Survivors, 2> survivors_;
};

}  // namespace infine
