#pragma once

#include "core/relations/grouping.h"

namespace infine {

// A many-to-many join, which is never expanded.
class Product final : public Relation, public Join {
  public:
    // Every row of `grouping` has a partner, and it has no further entry for NULLs.
    Product(Context context, Grouping grouping, std::uint64_t row_count);

    const Grouping& grouping() const { return grouping_; }
    static RowRef row_of(Side side, Row row, Row partner) {
        return side == 0 ? RowRef{row} << 32U | partner : RowRef{partner} << 32U | row;
    }

    std::uint64_t row_count() const override { return row_count_; }
    bool has(ColumnId column) const override { return shape_.has(column); }
    Code code(ColumnId column, RowRef row) const override;
    Code code_limit(ColumnId column) const override;
    ColumnId representative(ColumnId column) const override {
        return shape_.representative(column);
    }

    Tally& tally() const override { return *context().tally; }
    const JoinShape& shape() const override { return shape_; }
    Flat& survivors(Side side) override { return *grouping_.inputs[side]; }
    RowRef row_with(Side side, Row survivor) const override;
    // For each group, one of its rows on that side.
    const Rows& members(Side side) const { return members_[side]; }

  private:
    Counterexamples decide(Columns lhs, ColumnId rhs) override;
    Counterexamples decide_repeats(Columns columns) override;

    Grouping grouping_;
    std::uint64_t row_count_;
    JoinShape shape_;
    std::array<Rows, 2> members_;
};

}  // namespace infine
