// These functions build the steps that PostgreSQL runs whole: stages and set operations.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "pg/analysis/select_columns.h"
#include "pg/trees/nodes.h"

namespace infine::pg {

// A stage is a copy of a SELECT without the clauses and outputs that are evaluated later.
struct SelectStage {
    Operator op = Operator::kSelection;
    Query* query = nullptr;
    // Each output of the stage has its index among the outputs of the whole SELECT here.
    std::vector<std::size_t> outputs;
};

// Returns whether the SELECT has a grouping, a window or a set-returning function. If it has none,
// its target list and DISTINCT become ordinary steps.
bool has_staged_select_list(const Query* query);

bool has_limit_or_distinct_on(const Query* query);

// Returns false for grouping sets, and for a set-returning function that is grouped by or resjunk.
bool can_be_staged(const Query* query);

// Returns the output's Var if the output is a plain column of the FROM clause, or else null.
const Var* plain_column_of(const Query* query, const TargetEntry* output);

// Returns the stages in order of evaluation. The last, if there are any, is the SELECT itself.
std::vector<SelectStage> stages_of(Query* query);

struct SelectSteps {
    StepId top = 0;
    std::vector<Binding> outputs;
    // This leaf is the SELECT's only FROM item, if that item is one step and has no alias.
    std::optional<StepId> unaliased_leaf{};
};

class WholeSteps {
  public:
    // An AddBranch builds the steps of the branch at the given index of the SELECT's rtable.
    using AddBranch = std::function<SelectSteps(int)>;

    WholeSteps(QueryTree& tree, FromItems& items, const Scope* scope, std::string alias,
               std::vector<std::string> names)
        : tree_(tree),
          items_(items),
          scope_(scope),
          alias_(std::move(alias)),
          names_(std::move(names)) {}

    // Makes later steps read `replacement` in place of an RTE. Call it before adding them.
    void replace_entry(int index, RunnableSelect replacement) {
        entries_[index] = std::move(replacement);
    }
    bool has_replaced_entries() const { return !entries_.empty(); }

    // Returns the whole SELECT, with the replaced RTEs.
    RunnableSelect runnable() const { return items_.runnable_select(scope_, entries_); }

    // An output of `below` has an empty binding if a stage is the first step to compute it.
    SelectSteps add_stages(SelectSteps below);

    SelectSteps add_set_operation(SetOperationStmt* operation, const AddBranch& add_branch,
                                  std::size_t depth);

  private:
    StepId add_step(Operator op, const std::vector<StepId>& inputs, FromItem* item);

    QueryTree& tree_;
    FromItems& items_;
    const Scope* scope_;
    std::string alias_;
    std::vector<std::string> names_;
    std::map<int, RunnableSelect> entries_;
};

}  // namespace infine::pg
