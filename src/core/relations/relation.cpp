#include "core/relations/relation.h"

namespace infine {

Counterexamples Relation::refute(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (has_fewer_than_two_rows()) {
        return {};
    }
    Workspace::RelationCache& known = notes(workspace);
    rhs = representative(rhs);
    lhs = reduced(known, lhs);
    if (contains(lhs, rhs)) {
        return {};
    }
    if (!known.remembers || !has_final_answers()) {
        return decide(workspace, lhs, rhs);
    }
    if (const auto verdict = known.verdicts.find(lhs, rhs)) {
        return *verdict;
    }
    const Counterexamples found = decide(workspace, lhs, rhs);
    known.verdicts.add(lhs, rhs, found);
    return found;
}

Counterexamples Relation::find_repeats(Workspace& workspace, Columns columns) const {
    return has_fewer_than_two_rows()
               ? Counterexamples()
               : decide_repeats(workspace, reduced(notes(workspace), columns));
}

// A relation asks only those below it, so no other call overwrites the result while it is in use.
Columns Relation::reduced(Workspace::RelationCache& notes, Columns lhs) const {
    notes.reduced_lhs.clear();
    for (const ColumnId column : lhs) {
        add_once(notes.reduced_lhs, representative(column));
    }
    return notes.reduced_lhs;
}

}  // namespace infine
