// Gives each step a relation on the columns that are needed. loader.cpp describes how it chooses.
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

    // Announces that only these rules will be validated, which may then be done on the shards.
    void expect(std::span<const Rule> rules);

    // Throws RowError if the step cannot be evaluated on these columns.
    StepRelationPtr load(StepId id, Columns columns);
    // Returns the step's relation if it is already loaded with these columns, and otherwise null.
    StepRelationPtr loaded(StepId id, Columns columns) const;

    // Works like load(), but returns null if `wants_more` sees the first rows and ends the read.
    StepRelationPtr load_while(StepId id, Columns columns, const WantsMore& wants_more);

    const Options& options() const { return options_; }
    Workspace& workspace() { return workspace_; }

  private:
    MemoryRelationPtr load_in_memory(StepId id, Columns columns, const WantsMore& wants_more);
    bool is_on_shards(StepId id, Columns columns);
    StepRelationPtr leave_in_database(StepId id, Columns columns);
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
    std::vector<StepRelationPtr> relations_;
    // A step in memory has the same relation here as in relations_. Any other step has null.
    std::vector<MemoryRelationPtr> in_memory_;
};

// The relation of the query's result, on the outputs that a question needs.
struct LoadedResult {
    StepRelationPtr rows;
    // Each requested output has an entry. Two outputs may have the same column.
    ColumnList columns;
};

LoadedResult load_result(const PlanIndex& tree, Loader& loader, Positions outputs);
// Loads all outputs and the join columns, so that provenance need not read the join again.
LoadedResult load_result_for_provenance(const PlanIndex& tree, Loader& loader);

// Loads all outputs, and the columns of `hidden` that the top step can give.
LoadedResult load_result_with(const PlanIndex& tree, Loader& loader, Columns hidden);

// Counts the result's rows without the duplicates that DISTINCT drops and the relation may keep.
std::uint64_t count_result_rows(const Plan& plan, Source& source, const LoadedResult& view);

}  // namespace infine
