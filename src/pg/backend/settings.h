#pragma once

#include "core/model/options.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// Settings holds the values of the infine.* settings. The initializers are their defaults.
struct Settings {
    int max_memory_kb = 1024 * 1024;
    int max_threads = 2;
    int max_dependencies = 2'000'000;
    int progress_interval_ms = 10'000;
    int strategy = static_cast<int>(Strategy::kAuto);
    int sample_rows = 100'000;
    int provenance = 0;  // The value is 0 for "joins" and 1 for "all".
    bool list_signals = false;
};

inline Settings settings;

// Sets a setting until the GUC nest level or subtransaction ends. Call it inside guarded().
inline void set_local(const char* setting, const char* value) {
    set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

}  // namespace infine::pg
