#include "core/loading/query_context.h"

#include "core/runtime/errors.h"

namespace infine {

DependencyList QueryContext::mine(const Relation& rows,
                                  const std::function<void(DependencyList&)>& search) {
    for (const std::size_t before = progress.dependencies;; progress.dependencies = before) {
        DependencyList found;
        try {
            search(found);
        } catch (const LimitExceeded& exceeded) {
            // A sample can have more minimal dependencies than the whole relation, so exceeding
            // their limit is an error only once the sample's answers are confirmed.
            if (exceeded.limit() != Limit::kDependencies || rows.confirm()) {
                throw;
            }
            continue;
        }
        if (rows.confirm()) {
            found.sort();
            return found;
        }
    }
}

void QueryContext::collect(DependencyList& list, Positions lhs, Position rhs) {
    if (progress.dependencies >= options.max_dependencies) {
        throw LimitExceeded(Limit::kDependencies);
    }
    list.add(lhs, rhs);
    ++progress.dependencies;
}

}  // namespace infine
