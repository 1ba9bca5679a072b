// What the Vars of one SELECT mean, in columns of the step tree.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg/analysis/from_items.h"
#include "pg/analysis/step_tree.h"

namespace infine::pg {

// A column, and after it those that it also stands for because of USING.
using Binding = std::vector<ColumnId>;

class SelectColumns {
  public:
    SelectColumns(StepTree& tree, FromItems& items, const Scope* scope)
        : tree_(tree), items_(items), scope_(scope) {}

    // Each takes an index into the SELECT's range table.
    void bind_leaf(int index, StepId leaf);
    void bind_subselect(int index, const std::vector<Binding>& outputs);

    // Gives `step` the conditions and merged columns of the join's USING.
    void merge_using_columns(const JoinExpr* join, StepId step);

    // `qualifier` is the `t` of `t.c`, or empty.
    Binding output_binding(const Var* var, const std::string& qualifier);

    Expression translate(Node* expression);

  private:
    Binding own_binding(const Var* var);
    Binding merged_binding(const Var* var);
    ColumnId merged_column(const JoinExpr* join, StepId step, int position, Node* value);

    StepTree& tree_;
    FromItems& items_;
    const Scope* scope_;
    std::map<int, StepId> leaves_;
    // The outputs of sub-selects, and the merged columns that are Vars of their join.
    std::map<VarKey, Binding> bindings_;
    // The parser gives any other merged column as a Var of the input that supplies its value.
    std::map<VarKey, Binding> merged_;
    // Merged columns that only cast one input's. Conditions on them go down to that input.
    std::map<VarKey, Node*> casts_;
};

}  // namespace infine::pg
