// What the paper's three algorithms for a join need to know of it.
#pragma once

#include "core/relations/row_relation.h"

namespace infine {

// What the condition guarantees of a join's rows, and of any subset of them.
struct JoinKeys {
    // The columns that were matched, pair by pair.
    std::array<ColumnList, 2> columns;
    // The two columns of each pair are equal on every row.
    bool are_equal = false;
    // A side's key columns, together, determine those of the other.
    std::array<bool, 2> determine_other{};
};

// Which side has each column, itself or through a join column that equals it.
class JoinShape {
  public:
    JoinShape(const RowRelation& left, const RowRelation& right, JoinKeys keys);

    const JoinKeys& keys() const { return keys_; }
    bool has(ColumnId column) const { return places_.contains(column); }
    // The side that the column itself comes from.
    Side side_of(ColumnId column) const { return places_.at(column).side; }
    // The column or its equal on that side, or kNoColumn.
    ColumnId on_side(Side side, ColumnId column) const { return places_.at(column).equal[side]; }
    ColumnId representative(ColumnId column) const { return places_.at(column).representative; }

    // The columns that `side` has, and the rest, each as that side's own.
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

class Join {
  public:
    virtual ~Join() = default;

    virtual StepId step() const = 0;
    virtual const JoinShape& shape() const = 0;
    // The rows of an input that are in the join, each once, with a row of NULLs if it is padded.
    virtual const RowRelation& survivors(Workspace& workspace, Side side) const = 0;
    // A row of the join that has this survivor.
    virtual RowRef row_with(Workspace& workspace, Side side, Row survivor) const = 0;
};

}  // namespace infine
