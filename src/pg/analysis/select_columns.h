// What the Vars of one SELECT mean, in columns of the step tree.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg/analysis/from_items.h"
#include "pg/analysis/query_tree.h"

namespace infine::pg {

// A column, and after it those that it also stands for because of USING.
using Binding = std::vector<ColumnId>;

class SelectColumns {
  public:
    // `qualifiers` is that of ParsedQuery.
    SelectColumns(QueryTree& tree, FromItems& items, const Scope* scope,
                  const std::map<int, std::string>& qualifiers)
        : tree_(tree), items_(items), scope_(scope), qualifiers_(qualifiers) {}

    // Each takes an index into the SELECT's range table.
    void bind_leaf(int index, StepId leaf);
    void bind_subselect(int index, const std::vector<Binding>& outputs);

    // Gives `step` the conditions and merged columns of the join's USING.
    void merge_using_columns(const JoinExpr* join, StepId step);

    Binding output_binding(const Var* var);

    Expression translate(Node* expression);
    Expression translate_condition(Node* condition);

  private:
    std::map<VarKey, Node*> replacements_in(Node* expression);
    bool names_its_table(const Var* var) const;
    Binding own_binding(const Var* var);
    Binding merged_binding(const Var* var);
    ColumnId merged_column(const JoinExpr* join, StepId step, int position, Node* value);

    QueryTree& tree_;
    FromItems& items_;
    const Scope* scope_;
    const std::map<int, std::string>& qualifiers_;
    std::map<int, StepId> leaves_;
    // The outputs of sub-selects, and the merged columns that are Vars of their join.
    std::map<VarKey, Binding> bindings_;
    // The parser gives any other merged column as a Var of the input that supplies its value.
    std::map<VarKey, Binding> merged_;
    // Merged columns that only cast one input's. Conditions on them go down to that input.
    std::map<VarKey, Node*> casts_;
    // An inner join takes a merged column from its right input if the left one needs a cast.
    // Conditions on it still go left, with that cast.
    std::map<VarKey, Node*> left_casts_;
};

}  // namespace infine::pg
