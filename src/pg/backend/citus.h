// These functions read Citus's catalog directly, so that InFine needs no library of Citus.
#pragma once

#include <optional>

#include "pg/backend/fence.h"

namespace infine::pg {

struct CitusTable {
    // The column is 0 for a table that is whole on each of its servers, such as a reference table.
    AttrNumber distribution_column = InvalidAttrNumber;
    // Tables of one group keep equal values on the same shard. The value 0 means no group.
    int colocation_group = 0;

    bool is_distributed() const { return distribution_column != InvalidAttrNumber; }
};

bool is_citus_installed();
// Returns nothing for a table that Citus does not manage.
std::optional<CitusTable> citus_table(Oid table);

}  // namespace infine::pg
