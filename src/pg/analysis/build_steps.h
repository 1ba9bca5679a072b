// build_steps() turns an analysed SELECT into a tree of steps.
#pragma once

#include <optional>
#include <vector>

#include "pg/analysis/query_tree.h"
#include "pg/analysis/whole_steps.h"
#include "pg/parsing/parse.h"

namespace infine::pg {

struct QuerySteps {
    SelectSteps in_steps;
    // These steps are the fallback: the whole statement as one opaque step.
    SelectSteps as_written;
    bool is_opaque_and_volatile = false;
};

// A view stays unexpanded if a part of it does not read back from its deparsed text. If such a part
// is outside all views, the whole statement is opaque. `expands_all_steps` is infine.provenance =
// all.
QuerySteps build_steps(const ParsedQuery& parsed, bool expands_all_steps, QueryTree& tree);

}  // namespace infine::pg
