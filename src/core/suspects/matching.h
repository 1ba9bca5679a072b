// Finds the group that each row really belongs to. A wrong key would otherwise condemn the row's
// other cells, or hide it in a group of its own. A row moves if that takes fewer changed cells.
#pragma once

#include "core/relations/buckets.h"
#include "core/suspects/repair_state.h"
#include "core/suspects/rules.h"
#include "core/suspects/spelling.h"

namespace infine {

struct Membership {
    // By thing. kNoGroup for one that agrees with none.
    Vec<Group> group_of;
    std::size_t group_count = 0;
    // By thing: a wrong key would explain it just as well as wrong dependents.
    Vec<bool> is_ambiguous;
};

// It notes the keys that it finds wrong.
Membership match_rows(const Determinant& determinant, NullRule nulls, Spelling& spelling,
                      RepairState& repairs);

}  // namespace infine
