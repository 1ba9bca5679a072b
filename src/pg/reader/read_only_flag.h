// Our subtransactions are read-only, which a query on the settings would notice.
#pragma once

#include "pg/backend/postgres.h"

namespace infine::pg {

// Whether these rewritten queries read the settings, and call nothing that could write.
bool needs_callers_read_only_flag(List* queries);

}  // namespace infine::pg
