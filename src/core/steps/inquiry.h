#pragma once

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

    // Adds to an answer, within Options::max_dependencies.
    void collect(DependencyList& list, Positions lhs, Position rhs);

    const Plan& plan;
    Source& source;
    const Options& options;
    Progress& progress;
    StepTree tree;
    Loader loader;
};

}  // namespace infine
