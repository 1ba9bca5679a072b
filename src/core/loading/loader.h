// Gives each step's relation, on the columns that are needed and no others. It takes the first of
// these that works:
//
// 1. The step stays in the database, if the strategy says so. Under Strategy::kAuto, so does one on
//    shards that is needed only for provenance, or for rules that are cheaper to test there.
// 2. It is derived from its inputs' relations, unless the CostModel prefers reading.
// 3. The database runs it, and its rows are coded.
// 4. Under Strategy::kAuto, it stays in the database after all, if those rows do not fit.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/loading/cost_model.h"
#include "core/model/dependency_list.h"
#include "core/model/plan_index.h"
#include "core/relations/relation.h"
#include "core/source/source.h"

namespace infine {

class Loader {
  public:
    using WantsMore = std::function<bool(const Relation&)>;

    Loader(const PlanIndex& tree, Source& source, const Options& options, Progress& progress,
           Workspace& workspace);

    // Says that only these will be tested.
    void expect(std::span<const Rule> rules);

    // Throws RowError if the step cannot be evaluated on these columns.
    RelationPtr load(StepId id, Columns columns);
    // The same, if it takes no more work. Otherwise null.
    RelationPtr loaded(StepId id, Columns columns) const;

    // Like load(), but `wants_more` may see the first rows and end the read. It then returns null.
    RelationPtr load_while(StepId id, Columns columns, const WantsMore& wants_more);

    const Options& options() const { return options_; }
    Workspace& workspace() { return workspace_; }

  private:
    MemoryRelationPtr load_in_memory(StepId id, Columns columns, const WantsMore& wants_more);
    bool is_on_shards(StepId id, Columns columns);
    RelationPtr leave_in_database(StepId id, Columns columns);
    void release_below(StepId id);
    MemoryRelationPtr derive(StepId id, Columns columns);
    MemoryRelationPtr read(StepId id, Columns columns, const WantsMore& wants_more);
    Context context(StepId id) { return {options_.nulls, id}; }

    const PlanIndex& tree_;
    Source& source_;
    const Options& options_;
    Progress& progress_;
    Workspace& workspace_;
    CostModel costs_;
    bool tests_on_shards_ = false;
    std::vector<RelationPtr> relations_;
    // An entry is that of relations_ if the step is in memory, and null otherwise.
    std::vector<MemoryRelationPtr> in_memory_;
};

}  // namespace infine
