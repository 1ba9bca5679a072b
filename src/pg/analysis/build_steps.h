// Takes a query apart into steps, following its text. For each SELECT that is not opaque:
//
// 1. Each FROM item becomes a leaf, a join, or the steps of the view or sub-select that it names.
// 2. A comma list is joined, and each part of the conditions sinks to its step (placement.h).
// 3. The select list adds a computation if it has expressions, and DISTINCT a step above that.
// 4. Where provenance looks through them, a grouping and its like add theirs (whole_steps.h).
//
// Last, each step whose rows may vary between two reads gets a spool.
#pragma once

#include <optional>
#include <vector>

#include "pg/analysis/query_tree.h"
#include "pg/analysis/whole_steps.h"
#include "pg/parsing/parse.h"

namespace infine::pg {

struct QuerySteps {
    SelectSteps in_steps;
    // The whole statement, as one opaque step.
    SelectSteps as_written;
    bool is_opaque_and_volatile = false;
};

// A view stays closed if a part of it cannot be printed truly. If another part cannot, the whole
// statement is opaque.
QuerySteps build_steps(const ParsedQuery& parsed, bool looks_through, QueryTree& tree);

}  // namespace infine::pg
