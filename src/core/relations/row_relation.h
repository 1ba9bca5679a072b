#pragma once

#include "core/relations/relation.h"

namespace infine {

// From this number of rows on, partitions are worth caching between right sides.
inline constexpr std::size_t kMinRowsForPartitionCache = 16'384;

// Maps each row of a relation to its row in an input, or to kPadding. Null is the identity map.
using RowMap = std::shared_ptr<const Rows>;

// Returns the map from i to map[rows[i]].
RowMap compose(const RowMap& map, const RowMap& rows);

// A relation with numbered rows, which holds either coded columns or row numbers into its inputs. A
// column of an input is gathered only when a validation needs it.
class RowRelation : public MemoryRelation, public std::enable_shared_from_this<RowRelation> {
  public:
    struct Input {
        RowRelationPtr relation;
        RowMap rows;
    };

    RowRelation(Context context, Columns ids, const CodedTable& table);
    // `whole`, if given, is a superset of these rows, so a dependency that holds there holds here.
    RowRelation(Context context, std::size_t row_count, std::vector<Input> inputs,
                RowRelationPtr whole = nullptr);

    std::uint64_t row_count() const final { return row_count_; }
    bool has(ColumnId column) const final { return slots_.contains(column); }
    Code code(ColumnId column, RowRef row) const final;
    Code code_limit(ColumnId column) const final { return slots_.at(column).code_limit; }
    RowRelationPtr as_rows() const final { return shared_from_this(); }
    const RowRelation* as_row_relation() const final { return this; }
    std::uint64_t expansion_size() const final { return 0; }
    MemoryRelationPtr select(Context context, ColumnId filter) const final;
    ColumnList columns() const;
    const std::vector<Input>& inputs() const { return inputs_; }

    const ColumnPtr& column(Workspace& workspace, ColumnId id) const;
    // Returns the same as column(), without caching it.
    ColumnPtr uncached_column(ColumnId id) const { return gather(id, nullptr); }
    // Returns the relation that the column was read into, and the map from these rows to its rows.
    Input origin_of(ColumnId id) const;
    // Returns a column on which all rows differ.
    const ColumnPtr& row_numbers(Workspace& workspace) const;
    std::shared_ptr<const Partition> partition(Workspace& workspace, Columns columns) const;

    // Returns the relation of the given rows, which may include kPadding.
    virtual RowRelationPtr select_rows(Context context, const RowMap& rows,
                                       RowRelationPtr whole) const;

    // Decides the dependency from the rows alone, without inference.
    Counterexamples validate(Workspace& workspace, Columns lhs, ColumnId rhs) const;

  protected:
    Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const final;
    Counterexamples decide_repeats(Workspace& workspace, Columns columns) const final;
    virtual Counterexamples decide_here(Workspace& workspace, Columns lhs, ColumnId rhs) const {
        return validate(workspace, lhs, rhs);
    }

  private:
    struct Slot {
        // The pointer is null if the column comes from inputs_[input].
        ColumnPtr column;
        Code code_limit = 0;
        std::size_t input = 0;
        // Whether the column is known to have no duplicate and no NULL.
        bool is_key = false;
    };

    WeightedRows to_weighted_rows(Columns /*columns*/) const final {
        return {as_rows(), {}, row_count_};
    }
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

// Algorithm 2 returns the relation of the `kept` rows, which ascend, so that kPadding is last.
RowRelationPtr selection_fds(Context context, const RowRelationPtr& input, Rows kept);

// This form keeps the rows on which `filter` is not NULL.
RowRelationPtr selection_fds(Context context, const RowRelationPtr& input,
                             const CodedColumn& filter);

// Codes each distinct combination of the columns' values. Only all NULLs give the code of NULL.
ColumnPtr combined_column(const RowRelation& relation, Columns columns);
ColumnPtr combined_column(std::size_t rows, std::span<const ColumnPtr> columns);

}  // namespace infine
