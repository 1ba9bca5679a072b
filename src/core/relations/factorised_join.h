#pragma once

#include "core/relations/list_rows.h"

namespace infine {

// A many-to-many join, which is never expanded.
class FactorisedJoin final : public MemoryRelation,
                             public Join,
                             public std::enable_shared_from_this<FactorisedJoin> {
  public:
    // Every row of `grouping` has a partner, and it has no further entry for NULLs.
    FactorisedJoin(Context context, Grouping grouping, std::uint64_t row_count);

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

    RowRelationPtr as_rows() const override { return list_rows(context(), grouping_, row_count_); }
    std::uint64_t expansion_size() const override { return row_count_; }
    MemoryRelationPtr select(Context context, ColumnId filter) const override;
    MemoryRelationPtr join_factorised(Context context, const Step& step, Side side,
                                      const RowRelationPtr& partner) const override;
    bool preserves_input(Workspace& workspace, Side side, const Relation& input) const override {
        return &survivors(workspace, side) == &input;
    }

    StepId step() const override { return context().step; }
    const JoinShape& shape() const override { return shape_; }
    const RowRelation& survivors(Workspace& /*workspace*/, Side side) const override {
        return *grouping_.inputs[side];
    }
    RowRef row_with(Workspace& workspace, Side side, Row survivor) const override;
    // For each group, one of its rows on that side.
    const Rows& members(Side side) const { return members_[side]; }

  private:
    WeightedRows weigh(Columns columns) const override;
    Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const override;
    Counterexamples decide_repeats(Workspace& workspace, Columns columns) const override;

    Grouping grouping_;
    std::uint64_t row_count_;
    JoinShape shape_;
    std::array<Rows, 2> members_;
};

}  // namespace infine
