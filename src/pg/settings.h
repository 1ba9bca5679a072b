#pragma once

#include "pg/postgres.h"

extern "C" {
#include "utils/guc.h"
}

namespace infine::pg {

// Until the current nest level or subtransaction ends. Call it inside guarded().
inline void set_for_now(const char* setting, const char* value) {
    set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

}  // namespace infine::pg
