#pragma once

#include <optional>

#include "core/database/prover.h"

namespace infine {

// A step that stays in the database. It answers from a sample, and assumes that whatever holds
// there holds on all rows, until confirm() has the database prove it. So unlike a relation in
// memory, it learns as it is asked, and serves only the thread that may call the database.
class SampledRelation final : public StepRelation {
  public:
    // Aggregates::prepare() has accepted the step and its columns.
    SampledRelation(const PlanIndex& tree, Source& source, StepId step, Columns columns,
                    const Options& options, Workspace& workspace);

    std::uint64_t row_count() const override;
    bool has_fewer_than_two_rows() const override;
    bool has(ColumnId column) const override { return contains(sample_.columns(), column); }
    Code code(ColumnId column, RowRef row) const override { return sample_.code(column, row); }
    Code code_limit(ColumnId column) const override { return sample_.code_limit(column); }
    bool confirm() const override;

    bool is_in_memory() const override { return false; }
    // The sample's columns keep their dictionaries.
    RowRelationPtr rows_or_sample() const override;
    std::optional<WeightedRows> weighted_rows(Columns /*columns*/) const override {
        return std::nullopt;
    }
    Violations count_violations(Workspace& workspace, Columns lhs, ColumnId rhs,
                                NullRule nulls) const override;
    LeftSideCounts count_left_side(Workspace& workspace, Columns lhs) const override;
    double count_mispredicted(Workspace& workspace, Columns lhs, ColumnId rhs) const override;

  private:
    Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const override;
    Counterexamples decide_repeats(Workspace& workspace, Columns columns) const override {
        return decide(workspace, columns, kWholeRow);
    }
    bool has_final_answers() const override { return false; }

    const PlanIndex& tree_;
    Source& source_;
    StepId step_;
    Workspace& workspace_;
    // These are fetched when they are first needed.
    mutable Sample sample_;
    mutable std::optional<std::uint64_t> row_count_;
    mutable std::optional<Prover> prover_;
    mutable Candidates assumed_;
};

}  // namespace infine
