// This file defines the magic block and the infine.* settings when the library is loaded.
#include <climits>

#include "pg/backend/settings.h"

namespace infine::pg {
namespace {

constexpr config_enum_entry kStrategies[] = {
    {"auto", static_cast<int>(Strategy::kAuto), false},
    {"memory", static_cast<int>(Strategy::kMemory), false},
    {"database", static_cast<int>(Strategy::kDatabase), false},
    {nullptr, 0, false}};

constexpr config_enum_entry kProvenances[] = {
    {"joins", 0, false}, {"all", 1, false}, {nullptr, 0, false}};

void define(const char* name, const char* summary, const char* detail, int& value, int lowest,
            int highest, GucContext context = PGC_USERSET, int unit = 0) {
    DefineCustomIntVariable(name, summary, detail, &value, value, lowest, highest, context, unit,
                            nullptr, nullptr, nullptr);
}

}  // namespace

// Before PostgreSQL 16, PGDLLEXPORT does not make a symbol visible.
#pragma GCC visibility push(default)
extern "C" {
PG_MODULE_MAGIC;

void _PG_init() {
    define("infine.max_memory", "Sets the maximum memory for a discovery.",
           "A call that needs more is refused. Nested calls share it.", settings.max_memory_kb, 64,
           MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB);
    define("infine.max_threads", "Sets the maximum number of threads for a discovery.",
           "The backend's own counts as one.", settings.max_threads, 1, 64, PGC_SUSET);
    define("infine.max_dependencies",
           "Sets the maximum number of dependencies that a discovery finds.",
           "A call that finds more is refused.", settings.max_dependencies, 1, INT_MAX);
    define("infine.progress_interval", "Sets the time between a discovery's progress notices.",
           "Zero turns them off.", settings.progress_interval_ms, 0, INT_MAX, PGC_USERSET,
           GUC_UNIT_MS);
    define("infine.sample_rows",
           "Sets the maximum number of rows fetched at once from a step in the database.",
           "infine.max_memory may allow fewer.", settings.sample_rows, 2, INT_MAX);
    DefineCustomEnumVariable("infine.strategy", "Chooses where the rows of a step are tested.",
                             "With auto, they stay in the database if they do not fit "
                             "infine.max_memory, or if less then crosses the network.",
                             &settings.strategy, settings.strategy, kStrategies, PGC_USERSET, 0,
                             nullptr, nullptr, nullptr);
    DefineCustomEnumVariable(
        "infine.provenance", "Chooses the steps that provenance looks through.",
        "With all, also groupings, set operations, windows, set-returning functions and LIMIT.",
        &settings.provenance, settings.provenance, kProvenances, PGC_USERSET, 0, nullptr, nullptr,
        nullptr);
    DefineCustomBoolVariable(
        "infine.list_signals", "Makes infine_suspects give its signals in the place of a reason.",
        "This is for InFine's developers, who fit its weights.", &settings.list_signals, false,
        PGC_USERSET, GUC_NO_SHOW_ALL | GUC_NOT_IN_SAMPLE, nullptr, nullptr, nullptr);
    MarkGUCPrefixReserved("infine");
}
}
#pragma GCC visibility pop

}  // namespace infine::pg
