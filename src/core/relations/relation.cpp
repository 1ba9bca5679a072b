#include "core/relations/relation.h"

namespace infine {

Counterexamples Relation::refute(Columns lhs, ColumnId rhs) {
    if (has_fewer_than_two_rows()) {
        return {};
    }
    rhs = representative(rhs);
    reduce(lhs);
    if (contains(reduced_lhs_, rhs)) {
        return {};
    }
    if (!remembers_) {
        return decide(reduced_lhs_, rhs);
    }
    if (const auto known = verdicts_.find(reduced_lhs_, rhs)) {
        return *known;
    }
    const Counterexamples found = decide(reduced_lhs_, rhs);
    verdicts_.add(reduced_lhs_, rhs, found);
    return found;
}

Counterexamples Relation::find_repeats(Columns columns) {
    if (has_fewer_than_two_rows()) {
        return {};
    }
    reduce(columns);
    return decide_repeats(reduced_lhs_);
}

// A relation asks only those below it, so no other call overwrites the result while it is in use.
void Relation::reduce(Columns lhs) {
    reduced_lhs_.clear();
    for (const ColumnId column : lhs) {
        add_once(reduced_lhs_, representative(column));
    }
}

}  // namespace infine
