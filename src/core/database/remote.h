#pragma once

#include <optional>

#include "core/database/prover.h"

namespace infine {

// A step that stays in the database. It answers from a sample, and assumes that whatever holds
// there holds on all rows, until confirm() has the database prove it.
class Remote final : public Relation {
  public:
    // Aggregates::prepare() has accepted the step and its columns.
    Remote(const StepTree& tree, Source& source, StepId step, Columns columns,
           const Options& options, std::span<Tally> tallies);

    std::uint64_t row_count() const override;
    bool has_fewer_than_two_rows() const override;
    bool has(ColumnId column) const override { return contains(sample_.columns(), column); }
    Code code(ColumnId column, RowRef row) const override { return sample_.code(column, row); }
    Code code_limit(ColumnId column) const override { return sample_.code_limit(column); }
    bool confirm() override;

    Violations count_violations(Columns lhs, ColumnId rhs);

  private:
    Counterexamples decide(Columns lhs, ColumnId rhs) override;
    Counterexamples decide_repeats(Columns columns) override { return decide(columns, kWholeRow); }

    const StepTree& tree_;
    Source& source_;
    StepId step_;
    std::span<Tally> tallies_;
    // These are fetched when they are first needed.
    mutable Sample sample_;
    mutable std::optional<std::uint64_t> row_count_;
    std::optional<Prover> prover_;
    Candidates assumed_;
};

}  // namespace infine
