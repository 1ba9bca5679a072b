// SelectColumns resolves the Vars of one SELECT to columns of the step tree.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg/analysis/from_items.h"
#include "pg/analysis/query_tree.h"

namespace infine::pg {

// A Binding lists an output's own column first, and then the lower columns that it also stands for.
using Binding = std::vector<ColumnId>;

class SelectColumns {
  public:
    // `qualifiers` is ParsedQuery::qualifiers.
    SelectColumns(QueryTree& tree, FromItems& items, const Scope* scope,
                  const std::map<int, std::string>& qualifiers)
        : tree_(tree), items_(items), scope_(scope), qualifiers_(qualifiers) {}

    // In both functions, `index` is an index into the SELECT's rtable.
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
    // This map binds the outputs of sub-selects, and the merged columns that are Vars of a join
    // RTE.
    std::map<VarKey, Binding> bindings_;
    // The parser gives any other merged column as a Var of the input that supplies its value.
    std::map<VarKey, Binding> merged_;
    // These merged columns only cast one input's column, so quals on them go down to that input.
    std::map<VarKey, Node*> casts_;
    // An inner join takes a merged column from its right input if the left column needs a cast.
    // Quals on the merged column still go down to the left input, with the cast in this map.
    std::map<VarKey, Node*> left_casts_;
};

}  // namespace infine::pg
