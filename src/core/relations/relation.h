// Every relation validates dependencies: it says whether lhs -> rhs holds, and if not, which rows
// violate it. Validation never changes a relation in memory, because all caches are in the caller's
// Workspace. Several threads can therefore validate at once, each with its own Workspace.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/model/plan.h"
#include "core/model/violations.h"
#include "core/relations/workspace.h"

namespace infine {

struct Context {
    NullRule nulls = NullRule::kEqual;
    // The relation's validations are counted in the statistics of this step.
    StepId step = 0;
};

class Relation {
  public:
    explicit Relation(Context context) : context_(context) {}
    virtual ~Relation() = default;
    Relation(const Relation&) = delete;
    Relation& operator=(const Relation&) = delete;

    // Returns violating pairs, or none if the dependency holds. Validation is fastest when
    // consecutive left sides share a prefix.
    Counterexamples refute(Workspace& workspace, Columns lhs, ColumnId rhs) const;
    bool holds(Workspace& workspace, Columns lhs, ColumnId rhs) const {
        return refute(workspace, lhs, rhs).empty();
    }
    // Returns pairs of different rows that agree on the columns, or none if the columns are a key.
    Counterexamples find_repeats(Workspace& workspace, Columns columns) const;

    // A sampled relation assumes that a dependency holds if its sample agrees. confirm() proves all
    // such assumptions, or returns false, and the caller must then ask again. A counterexample is
    // always real.
    virtual bool confirm() const { return true; }

    Workspace::RelationCache& cache_in(Workspace& workspace) const {
        return workspace.cache_for(identity_);
    }
    const Context& context() const { return context_; }
    virtual std::uint64_t row_count() const = 0;
    virtual bool has_fewer_than_two_rows() const { return row_count() < 2; }
    virtual bool has(ColumnId column) const = 0;
    virtual Code code(ColumnId column, RowRef row) const = 0;
    // Every code of the column is below this limit.
    virtual Code code_limit(ColumnId column) const = 0;
    // Columns that a join makes equal on every row share a representative.
    virtual ColumnId representative(ColumnId column) const { return column; }
    // Returns this relation if it is a RowRelation, whose columns are arrays in memory, or else
    // null.
    virtual const RowRelation* as_row_relation() const { return nullptr; }

  protected:
    // The columns are representatives, without duplicates.
    virtual Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const = 0;
    virtual Counterexamples decide_repeats(Workspace& workspace, Columns columns) const = 0;
    // Whether an answer can never change, so that it may be cached.
    virtual bool has_final_answers() const { return true; }

  private:
    Columns reduced(Workspace::RelationCache& cache, Columns lhs) const;

    Context context_;
    Workspace::Identity identity_ = std::make_shared<char>();
};

// A relation's rows, projected on some columns, where one row may stand for many equal rows.
struct WeightedRows {
    RowRelationPtr rows;
    // The vector is empty if every weight is 1.
    Vec<std::uint64_t> weights;
    std::uint64_t total = 0;

    std::uint64_t weight(std::size_t row) const { return weights.empty() ? 1 : weights[row]; }
};

struct LeftSideCounts {
    // The number of rows whose left side occurs more than once.
    std::uint64_t repeated_rows = 0;
    // The number of distinct values of the left side.
    std::uint64_t values = 0;
};

// The whole result of a step, in memory or in the database. Unlike a sample, it gives exact counts.
class StepRelation : public Relation {
  public:
    using Relation::Relation;

    virtual bool is_in_memory() const = 0;
    // Returns all rows if the relation is in memory, and otherwise a sample in which values repeat
    // as they do in all rows.
    virtual RowRelationPtr rows_or_sample() const = 0;
    // Returns nothing unless the relation is in memory. A many-to-many join is not expanded.
    virtual std::optional<WeightedRows> weighted_rows(Columns columns) const = 0;

    // If `rhs` is kWholeRow, the rule is that `lhs` is a key, and `nulls` may then be kDistinct.
    // Otherwise `nulls` is the relation's own rule.
    virtual Violations count_violations(Workspace& workspace, Columns lhs, ColumnId rhs,
                                        NullRule nulls) const = 0;
    virtual LeftSideCounts count_left_side(Workspace& workspace, Columns lhs) const = 0;
    // The expected number of rows whose `rhs` differs from that of a random row with their `lhs`.
    virtual double count_mispredicted(Workspace& workspace, Columns lhs, ColumnId rhs) const = 0;

    // Whether this relation is a join that is known to have every row of `input` on that side, and
    // no padding there.
    virtual bool preserves_input(Workspace& /*workspace*/, Side /*side*/,
                                 const Relation& /*input*/) const {
        return false;
    }
};

using StepRelationPtr = std::shared_ptr<const StepRelation>;

class MemoryRelation;
using MemoryRelationPtr = std::shared_ptr<const MemoryRelation>;

// A relation in memory, from which the relations of higher steps can be derived.
class MemoryRelation : public StepRelation {
  public:
    using StepRelation::StepRelation;

    // Numbers the rows, which expands a factorised join.
    virtual RowRelationPtr as_rows() const = 0;
    // Returns the number of rows that as_rows() would have to build.
    virtual std::uint64_t expansion_size() const = 0;
    // Returns the relation of the rows on which the column `filter` is not NULL.
    virtual MemoryRelationPtr select(Context context, ColumnId filter) const = 0;
    // Computes the join `step`, whose input `side` is this relation, and keeps this relation
    // factorised. Returns null if the caller should join as_rows() instead.
    virtual MemoryRelationPtr join_factorised(Context /*context*/, const Step& /*step*/,
                                              Side /*side*/,
                                              const RowRelationPtr& /*partner*/) const {
        return nullptr;
    }

    bool is_in_memory() const final { return true; }
    RowRelationPtr rows_or_sample() const final { return as_rows(); }
    std::optional<WeightedRows> weighted_rows(Columns columns) const final {
        return to_weighted_rows(columns);
    }
    Violations count_violations(Workspace& workspace, Columns lhs, ColumnId rhs,
                                NullRule nulls) const final;
    LeftSideCounts count_left_side(Workspace& workspace, Columns lhs) const final;
    double count_mispredicted(Workspace& workspace, Columns lhs, ColumnId rhs) const final;

  private:
    virtual WeightedRows to_weighted_rows(Columns columns) const = 0;
};

// Returns what `ask` gives once all the answers that it drew from `rows` are proved.
template <typename Ask>
auto until_confirmed(const Relation& rows, Ask ask) {
    for (;;) {
        auto answer = ask();
        if (rows.confirm()) {
            return answer;
        }
    }
}

}  // namespace infine
