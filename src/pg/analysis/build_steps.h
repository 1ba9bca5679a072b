// Takes a query apart into steps, following its text.
#pragma once

#include <optional>
#include <vector>

#include "pg/analysis/parse.h"
#include "pg/analysis/select_columns.h"
#include "pg/analysis/step_tree.h"

namespace infine::pg {

struct SelectSteps {
    StepId top = 0;
    std::vector<Binding> outputs;
    // The SELECT's only FROM item, if that is one step and has been given no alias.
    std::optional<StepId> unaliased_leaf;
};

struct QuerySteps {
    SelectSteps in_steps;
    // The whole statement, as one opaque step.
    SelectSteps as_written;
    bool is_opaque_and_volatile = false;
};

// A view stays closed if a part of it cannot be printed truly. If another part cannot, the whole
// statement is opaque.
QuerySteps build_steps(const ParsedQuery& parsed, StepTree& tree);

}  // namespace infine::pg
