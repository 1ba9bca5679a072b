#pragma once

#include <vector>

#include "core/relations/row_relation.h"

namespace infine {

// The rows of one fetch. Their codes mean nothing in another part.
class SamplePart final : public Relation {
  public:
    SamplePart(Workspace& workspace, Context context, Columns columns, const CodedTable& table);

    std::uint64_t row_count() const override { return rows_->row_count(); }
    bool has(ColumnId column) const override { return rows_->has(column); }
    Code code(ColumnId column, RowRef row) const override { return rows_->code(column, row); }
    Code code_limit(ColumnId column) const override { return rows_->code_limit(column); }

    // The rows that agree with another on these columns.
    std::size_t repeated_rows(Columns columns) {
        return rows_->partition(workspace_, columns)->size();
    }
    // The same, if NULLs agree whatever the rule.
    std::size_t equal_rows(Columns columns) const;

    // Keeps only the rows that have refuted something.
    void keep_witnesses();
    // First makes these all that is needed to refute any dependency or key that fails here, up to
    // that size. Returns false if there are too many to search through.
    bool condense(std::size_t max_lhs, std::size_t max_dependencies);

  private:
    Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const override;
    Counterexamples decide_repeats(Workspace& workspace, Columns columns) const override;
    bool has_final_answers() const override { return false; }
    Counterexamples note(const Counterexamples& found) const;

    Workspace& workspace_;
    ColumnList columns_;
    RowRelationPtr rows_;
    mutable Vec<std::uint8_t> is_witness_;
};

}  // namespace infine
