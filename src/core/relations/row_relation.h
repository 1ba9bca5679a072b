#pragma once

#include "core/relations/relation.h"

namespace infine {

// From this many rows on, partitions are worth sharing between right sides.
inline constexpr std::size_t kTallFrom = 16'384;

// For each row of a relation, its row in an input, or kPadding. Null stands for the same row.
using RowMap = std::shared_ptr<const Rows>;

// The rows of `map` at each of `rows`.
RowMap compose(const RowMap& map, const RowMap& rows);

// A relation whose rows are numbered: one that was read, or row numbers into others.
// A column of an input is gathered only when a test needs it.
class RowRelation : public MemoryRelation, public std::enable_shared_from_this<RowRelation> {
  public:
    struct Input {
        RowRelationPtr relation;
        RowMap rows;
    };

    RowRelation(Context context, Columns ids, const CodedTable& table);
    // `whole`, if given, is a relation that has all of these rows, and is asked first.
    RowRelation(Context context, std::size_t row_count, std::vector<Input> inputs,
                RowRelationPtr whole = nullptr);

    std::uint64_t row_count() const final { return row_count_; }
    bool has(ColumnId column) const final { return slots_.contains(column); }
    Code code(ColumnId column, RowRef row) const final;
    Code code_limit(ColumnId column) const final { return slots_.at(column).code_limit; }
    RowRelationPtr as_rows() const final { return shared_from_this(); }
    const RowRelation* numbered_rows() const final { return this; }
    std::uint64_t expansion_size() const final { return 0; }
    MemoryRelationPtr select(Context context, ColumnId filter) const final;
    ColumnList columns() const;
    const std::vector<Input>& inputs() const { return inputs_; }

    const ColumnPtr& column(Workspace& workspace, ColumnId id) const;
    // The same, without keeping it.
    ColumnPtr peek(ColumnId id) const { return gather(id, nullptr); }
    // The relation that the column was read with, and the row there for each of this one's.
    Input origin_of(ColumnId id) const;
    // A column on which all rows differ.
    const ColumnPtr& row_numbers(Workspace& workspace) const;
    std::shared_ptr<const Partition> partition(Workspace& workspace, Columns columns) const;

    // A relation of these rows, which may include kPadding.
    virtual RowRelationPtr pick(Context context, const RowMap& rows, RowRelationPtr whole) const;

    // Decides from the rows alone.
    Counterexamples validate(Workspace& workspace, Columns lhs, ColumnId rhs) const;

  protected:
    Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const final;
    Counterexamples decide_repeats(Workspace& workspace, Columns columns) const final;
    virtual Counterexamples decide_here(Workspace& workspace, Columns lhs, ColumnId rhs) const {
        return validate(workspace, lhs, rhs);
    }

  private:
    struct Slot {
        // Null if it comes from an input.
        ColumnPtr column;
        Code code_limit = 0;
        std::size_t input = 0;
        // Known to have no value twice, and no NULL.
        bool is_key = false;
    };

    WeightedRows weigh(Columns /*columns*/) const final { return {as_rows(), {}, row_count_}; }
    bool has_key(Columns columns) const;
    Counterexamples test(Workspace& workspace, Columns lhs, const CodedColumn& values) const;
    ColumnPtr gather(ColumnId id, const RowMap& rows) const;
    CodedColumns coded(Workspace& workspace, Columns columns) const;
    const std::shared_ptr<PartitionCache>& cache(Workspace& workspace) const;

    std::size_t row_count_;
    std::vector<Input> inputs_;
    CountedMap<ColumnId, Slot> slots_;
    RowRelationPtr whole_;
};

}  // namespace infine
