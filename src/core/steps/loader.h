#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/relations/relation.h"
#include "core/source.h"
#include "core/steps/cost_model.h"
#include "core/steps/step_tree.h"

namespace infine {

// Gives each step's relation, on the columns that are needed and no others: in memory, or as the
// strategy and the budget demand, in the database.
class Loader {
  public:
    Loader(const StepTree& tree, Source& source, const Options& options, Progress& progress);

    // Throws RowError if the step cannot be evaluated on these columns.
    RelationPtr load(StepId id, Columns columns);
    // The same, if it takes no more work. Otherwise null.
    RelationPtr loaded(StepId id, Columns columns) const;

    // Like load(), but `wants_more` may see the first rows and end the read. It then returns null.
    RelationPtr load_while(StepId id, Columns columns,
                           const std::function<bool(Relation&)>& wants_more);

    const Options& options() const { return options_; }
    Tally& tally(StepId id) { return tallies_[id]; }
    const Tally& tally(StepId id) const { return tallies_[id]; }
    void time_with(Stopwatch& stopwatch);

  private:
    RelationPtr load_in_memory(StepId id, Columns columns,
                               const std::function<bool(Relation&)>& wants_more);
    RelationPtr leave_in_database(StepId id, Columns columns);
    void release_below(StepId id);
    RelationPtr derive(StepId id, Columns columns);
    RelationPtr read(StepId id, Columns columns, const std::function<bool(Relation&)>& wants_more);
    Context context(StepId id) { return {options_.nulls, &tallies_[id]}; }

    const StepTree& tree_;
    Source& source_;
    const Options& options_;
    Progress& progress_;
    CostModel costs_;
    std::vector<Tally> tallies_;
    std::vector<RelationPtr> relations_;
};

}  // namespace infine
