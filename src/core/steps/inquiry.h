#pragma once

#include "core/runtime/errors.h"
#include "core/steps/loader.h"

namespace infine {

// What every question about one view works with.
struct Inquiry {
    Inquiry(const Plan& plan, Source& source, const Options& options, Progress& progress)
        : plan(plan),
          source(source),
          options(options),
          progress(progress),
          tree(plan),
          loader(tree, source, options, progress) {}

    // The confirmed dependencies that `search` collects from `rows`, in the order of the result.
    DependencyList mine(Relation& rows, const std::function<void(DependencyList&)>& search);
    // Adds to an answer, within Options::max_dependencies.
    void collect(DependencyList& list, Positions lhs, Position rhs);

    const Plan& plan;
    Source& source;
    const Options& options;
    Progress& progress;
    StepTree tree;
    Loader loader;
};

// Puts a question, a function of an Inquiry, to the core. If the steps fit in memory but the search
// does not, Strategy::kAuto starts again in the database. A step that stays there may meet a
// failing row only in a late query, and the query's own text is then the last resort.
template <typename Question>
auto ask(const Plan& plan, Source& source, Options options, Progress& progress, Question question) {
    for (;;) {
        try {
            progress.dependencies = 0;
            Inquiry inquiry(plan, source, options, progress);
            return question(inquiry);
        } catch (const LimitExceeded& exceeded) {
            if (options.strategy != Strategy::kAuto || !exceeded.is_of_rows_in_memory()) {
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
