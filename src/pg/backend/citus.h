// What Citus's catalog says of a table. InFine links to nothing of Citus.
#pragma once

#include <optional>

#include "pg/backend/fence.h"

namespace infine::pg {

struct CitusTable {
    // 0 for a table that is whole on each of its servers, such as a reference table.
    AttrNumber distribution_column = InvalidAttrNumber;
    // Tables of one group have their equal values on the same shard. 0 is no group.
    int colocation_group = 0;

    bool is_distributed() const { return distribution_column != InvalidAttrNumber; }
};

bool is_citus_installed();
// Nothing, unless Citus manages it.
std::optional<CitusTable> citus_table(Oid table);

}  // namespace infine::pg
