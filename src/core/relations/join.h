// The two representations of a join in memory, and the paper's three algorithms on a join.
#pragma once

#include <optional>

#include "core/relations/buckets.h"
#include "core/relations/row_relation.h"

namespace infine {

// These facts follow from the join condition, and hold on any subset of the join's rows.
struct JoinKeys {
    // Equality i of the condition compares columns[0][i] with columns[1][i].
    std::array<ColumnList, 2> columns;
    // Whether both columns of each equality are equal on every row. Padding makes this false.
    bool are_equal = false;
    // For each side, whether its join columns together determine those of the other side.
    std::array<bool, 2> determine_other{};
};

// Records which side has each column, either itself or as a join column that equals it.
class JoinShape {
  public:
    JoinShape(const RowRelation& left, const RowRelation& right, JoinKeys keys);

    const JoinKeys& keys() const { return keys_; }
    bool has(ColumnId column) const { return places_.contains(column); }
    // Returns the side that the column itself comes from.
    Side side_of(ColumnId column) const { return places_.at(column).side; }
    // Returns the column or its equal on that side, or kNoColumn.
    ColumnId on_side(Side side, ColumnId column) const { return places_.at(column).equal[side]; }
    ColumnId representative(ColumnId column) const { return places_.at(column).representative; }

    // Divides the columns between the sides, preferring `side`, and names them as each side does.
    std::array<ColumnList, 2> split(Columns columns, Side side) const;

  private:
    struct Place {
        Side side;
        std::array<ColumnId, 2> equal;
        ColumnId representative;
    };

    JoinKeys keys_;
    CountedMap<ColumnId, Place> places_;
};

// The matching of a join's inputs: each row joins every row of its group on the other side.
struct JoinGroups {
    std::array<RowRelationPtr, 2> inputs;
    // The group of each row, or kNoGroup. A padded side has one more entry, for its row of NULLs.
    std::array<Vec<Group>, 2> group_of;
    std::size_t group_count = 0;
    JoinKeys keys;

    // Counts the entries of that side in each group.
    Rows sizes(Side side) const;
    std::uint64_t row_count() const;
    // Returns the input row of an entry of group_of, or kPadding for the extra entry.
    Row row_at(Side side, std::size_t entry) const {
        return entry == inputs[side]->row_count() ? kPadding : Row(entry);
    }
};

// The operations that algorithms 3 and 4 need, on either representation of a join.
class Join {
  public:
    virtual ~Join() = default;

    virtual StepId step() const = 0;
    virtual const JoinShape& shape() const = 0;
    // Returns each input row that is in the join once, and a row of NULLs if the side is padded.
    virtual const RowRelation& survivors(Workspace& workspace, Side side) const = 0;
    // Returns a row of the join that contains this row of survivors().
    virtual RowRef row_with(Workspace& workspace, Side side, Row survivor) const = 0;
};

// A join with about as many rows as its inputs, stored as one row number into each input per row.
class RowJoin final : public RowRelation, public Join {
  public:
    RowJoin(Context context, std::size_t row_count, Input left, Input right,
            std::shared_ptr<const JoinShape> shape, RowRelationPtr whole = nullptr);

    ColumnId representative(ColumnId column) const override {
        return shape_->representative(column);
    }
    RowRelationPtr select_rows(Context context, const RowMap& rows,
                               RowRelationPtr whole) const override;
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

// A many-to-many join, stored as a group number for each input row. A RowRef of this relation has
// the left row in its high 32 bits and the right row in its low 32 bits.
class FactorisedJoin final : public MemoryRelation,
                             public Join,
                             public std::enable_shared_from_this<FactorisedJoin> {
  public:
    // Every entry of `grouping` has a partner and is a row of its input, padding included.
    FactorisedJoin(Context context, JoinGroups grouping, std::uint64_t row_count);

    const JoinGroups& grouping() const { return grouping_; }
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

    RowRelationPtr as_rows() const override;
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
    // Returns one row of that side for each group.
    const Rows& members(Side side) const { return members_[side]; }

  private:
    WeightedRows to_weighted_rows(Columns columns) const override;
    Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const override;
    Counterexamples decide_repeats(Workspace& workspace, Columns columns) const override;

    JoinGroups grouping_;
    std::uint64_t row_count_;
    JoinShape shape_;
    std::array<Rows, 2> members_;
};

// Algorithm 3 returns nothing if neither input has all of the columns or their equals.
std::optional<Counterexamples> join_up_fds(Workspace& workspace, const Join& join, Columns lhs,
                                           ColumnId rhs);

// Algorithm 4 returns true if lhs -> rhs follows from dependencies of the two inputs. False leaves
// the question open.
bool infer_fds(Workspace& workspace, const Join& join, Columns lhs, ColumnId rhs);

// Algorithm 5 decides any dependency, on a partial join of only the dependency's columns.
Counterexamples mine_fds(Workspace& workspace, const RowJoin& join, Columns lhs, ColumnId rhs);

Counterexamples mine_fds(Workspace& workspace, const FactorisedJoin& join, Columns lhs,
                         ColumnId rhs);

// Finds different rows of the join that agree on the columns.
Counterexamples mine_repeats(Workspace& workspace, const FactorisedJoin& join, Columns columns);

}  // namespace infine
