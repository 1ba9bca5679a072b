#include "core/steps/inquiry.h"

#include "core/runtime/errors.h"

namespace infine {

void Inquiry::collect(DependencyList& list, Positions lhs, Position rhs) {
    if (progress.dependencies >= options.max_dependencies) {
        throw LimitExceeded(Limit::kDependencies);
    }
    list.add(lhs, rhs);
    ++progress.dependencies;
}

}  // namespace infine
