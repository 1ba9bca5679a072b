#pragma once

#include "core/loading/loader.h"
#include "core/runtime/errors.h"

namespace infine {

// The state that every question about one query works with.
struct QueryContext {
    QueryContext(const Plan& plan, Source& source, const Options& options, Progress& progress)
        : plan(plan),
          source(source),
          options(options),
          progress(progress),
          tree(plan),
          workspace(plan.steps.size()),
          loader(tree, source, options, progress, workspace) {
        progress.tested = &workspace.tested;
    }
    ~QueryContext() { progress.tested = nullptr; }
    QueryContext(const QueryContext&) = delete;
    QueryContext& operator=(const QueryContext&) = delete;

    // Repeats `search` until `rows` confirms it, and returns the sorted dependencies.
    DependencyList mine(const Relation& rows, const std::function<void(DependencyList&)>& search);
    // Adds a dependency to `list`, or throws LimitExceeded at Options::max_dependencies.
    void collect(DependencyList& list, Positions lhs, Position rhs);

    const Plan& plan;
    Source& source;
    const Options& options;
    Progress& progress;
    PlanIndex tree;
    Workspace workspace;
    Loader loader;
};

// Calls `question` with a new QueryContext. If the steps fit in memory but the search does not,
// Strategy::kAuto starts again in the database. A step that stays there may raise a RowError only
// in a late query, and the last attempt then reads the query's original text.
template <typename Question>
auto ask(const Plan& plan, Source& source, Options options, Progress& progress, Question question) {
    for (;;) {
        try {
            progress.dependencies = 0;
            QueryContext query(plan, source, options, progress);
            return question(query);
        } catch (const LimitExceeded& exceeded) {
            if (options.strategy != Strategy::kAuto || !exceeded.is_avoidable_in_database()) {
                throw;
            }
            options.strategy = Strategy::kDatabase;
        } catch (const RowError&) {
            if (options.reads_as_written || plan.steps[plan.root].inputs.empty()) {
                throw;
            }
            options.reads_as_written = true;
        }
    }
}

}  // namespace infine
