#pragma once

#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "core/partitions/partition_cache.h"
#include "core/partitions/prefix_tester.h"
#include "core/relations/relation.h"

namespace infine {

class Flat;
using FlatPtr = std::shared_ptr<Flat>;
using ColumnPtr = std::shared_ptr<const CodedColumn>;

// For each row of a relation, its row in an input, or kPadding. Null stands for the same row.
using RowMap = std::shared_ptr<const Rows>;

// The rows of `map` at each of `rows`.
RowMap compose(const RowMap& map, const RowMap& rows);

// A relation whose rows are numbered: one that was read, or row numbers into others.
// A column of an input is gathered only when a test needs it.
class Flat : public Relation, public std::enable_shared_from_this<Flat> {
  public:
    struct Input {
        FlatPtr relation;
        RowMap rows;
    };

    Flat(Context context, Columns ids, const CodedTable& table);
    Flat(Context context, std::size_t row_count, std::vector<Input> inputs);
    ~Flat() override;

    std::uint64_t row_count() const final { return row_count_; }
    bool has(ColumnId column) const final { return slots_.contains(column); }
    Code code(ColumnId column, RowRef row) const final;
    Code code_limit(ColumnId column) const final { return slots_.at(column).code_limit; }
    ColumnList columns() const;
    const std::vector<Input>& inputs() const { return inputs_; }

    const ColumnPtr& column(ColumnId id);
    // A column on which all rows differ.
    const CodedColumn& row_numbers();
    // The column, without keeping it.
    ColumnPtr peek(ColumnId id) const { return gather(id, nullptr); }
    std::shared_ptr<const Partition> partition(Columns columns);

    // A relation of these rows, which may include kPadding.
    virtual FlatPtr pick(Context context, const RowMap& rows);
    // Tells it a relation that has all of its rows, to be asked first.
    void inherit_from(FlatPtr whole) { whole_ = std::move(whole); }

    // Decides from the rows alone.
    Counterexamples validate(Columns lhs, ColumnId rhs);

  protected:
    Counterexamples decide(Columns lhs, ColumnId rhs) final;
    Counterexamples decide_repeats(Columns columns) final;
    virtual Counterexamples decide_here(Columns lhs, ColumnId rhs) { return validate(lhs, rhs); }

  private:
    struct Slot {
        ColumnPtr column;
        Code code_limit = 0;
        std::size_t input = 0;
        // Known to have no value twice, and no NULL.
        bool is_key = false;
    };

    bool has_key(Columns columns) const;
    Counterexamples test(Columns lhs, const CodedColumn& values);
    ColumnPtr gather(ColumnId id, const RowMap& rows) const;
    CodedColumns coded(Columns columns);
    PartitionCache& cache();

    std::size_t row_count_;
    std::vector<Input> inputs_;
    std::unordered_map<ColumnId, Slot, std::hash<ColumnId>, std::equal_to<>,
                       CountedAllocator<std::pair<const ColumnId, Slot>>>
        slots_;
    FlatPtr whole_;
    CodedColumn row_numbers_;
    std::optional<PrefixTester> prefix_tester_;
    // Shared with an input that has the same rows.
    std::shared_ptr<PartitionCache> cache_;
    std::vector<const CodedColumn*> coded_;
};

}  // namespace infine
