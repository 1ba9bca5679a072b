#pragma once

#include <vector>

#include "core/model/plan_index.h"
#include "core/source/source.h"

namespace infine {

// What is known to hold on a step without a further query: the keys of its tables, the equalities
// of its inner joins, and what has been proved. Chaining these is the paper's inference.
class Implications {
  public:
    Implications(const PlanIndex& tree, Source& source, StepId step, NullRule nulls);

    void add_proven(Columns lhs, Columns rhs);

    // The columns on which two rows are equal, or both NULL, if they agree on `lhs`.
    ColumnList agreeing(Columns lhs) const;

    // The column itself, or one that an inner join makes equal to it, if the input carries either.
    static ColumnId column_below(const PlanIndex& tree, StepId join, StepId input, ColumnId column);

  private:
    struct Rule {
        Vec<ColumnId> lhs;
        Vec<ColumnId> rhs;
        // It says nothing of rows with a NULL on its left.
        bool skips_nulls = false;
    };

    void add_structure(const PlanIndex& tree, Source& source, StepId id);
    void add(Columns lhs, Columns rhs, bool skips_nulls);

    NullRule nulls_;
    Vec<Rule> rules_;
};

}  // namespace infine
