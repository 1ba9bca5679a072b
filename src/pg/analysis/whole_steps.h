// The steps of one SELECT that PostgreSQL runs whole: its stages and its set operations.
//
// Each has a text of its own, which includes all that is below it. Where a part of that might give
// other rows in another run, as LIMIT may, the text reads that part's spool instead.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "pg/analysis/select_columns.h"

namespace infine::pg {

struct SelectSteps {
    StepId top = 0;
    std::vector<Binding> outputs;
    // The SELECT's only FROM item, if that is one step and has been given no alias.
    std::optional<StepId> unaliased_leaf{};
};

class WholeSteps {
  public:
    // It gives the steps of the branch that has this index in the SELECT's range table.
    using AddBranch = std::function<SelectSteps(int)>;

    WholeSteps(QueryTree& tree, FromItems& items, const Scope* scope, std::string alias,
               std::vector<std::string> names)
        : tree_(tree),
          items_(items),
          scope_(scope),
          alias_(std::move(alias)),
          names_(std::move(names)) {}

    // Before the steps that have the FROM item below them are added.
    void replace_entry(int index, StandIn stand_in) { entries_[index] = std::move(stand_in); }
    bool has_replaced_entries() const { return !entries_.empty(); }

    // For the whole SELECT, with those entries.
    StandIn runnable() const { return items_.stand_in(scope_, entries_); }

    // An output of `below` is empty if it starts at a stage.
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
    std::map<int, StandIn> entries_;
};

}  // namespace infine::pg
