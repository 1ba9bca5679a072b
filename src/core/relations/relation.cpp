#include "core/relations/relation.h"

namespace infine {

Counterexamples Relation::refute(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (has_fewer_than_two_rows()) {
        return {};
    }
    Workspace::RelationCache& known = cache_in(workspace);
    rhs = representative(rhs);
    lhs = reduced(known, lhs);
    if (contains(lhs, rhs)) {
        return {};
    }
    if (!known.caches_answers || !has_final_answers()) {
        return decide(workspace, lhs, rhs);
    }
    if (const auto answer = known.answers.find(lhs, rhs)) {
        return *answer;
    }
    const Counterexamples found = decide(workspace, lhs, rhs);
    known.answers.add(lhs, rhs, found);
    return found;
}

Counterexamples Relation::find_repeats(Workspace& workspace, Columns columns) const {
    return has_fewer_than_two_rows()
               ? Counterexamples()
               : decide_repeats(workspace, reduced(cache_in(workspace), columns));
}

// Replaces columns by their representatives, and drops duplicates. A relation calls only relations
// below it, so no other call overwrites the result while it is in use.
Columns Relation::reduced(Workspace::RelationCache& cache, Columns lhs) const {
    cache.reduced_lhs.clear();
    for (const ColumnId column : lhs) {
        add_once(cache.reduced_lhs, representative(column));
    }
    return cache.reduced_lhs;
}

}  // namespace infine
