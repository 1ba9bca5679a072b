// The entry points and the settings.
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "infine.h"
#include "utils/guc.h"

#define DEFAULT_MAX_MEMORY_KB (1024 * 1024)
#define MIN_MAX_MEMORY_KB 64
#define DEFAULT_MAX_THREADS 2
#define MAX_MAX_THREADS 64
#define DEFAULT_MAX_DEPENDENCIES 2000000
#define DEFAULT_PROGRESS_INTERVAL_MS 10000
#define DEFAULT_SAMPLE_ROWS 100000
#define MIN_SAMPLE_ROWS 2

static const struct config_enum_entry strategies[] = {{"auto", INFINE_STRATEGY_AUTO, false},
                                                      {"memory", INFINE_STRATEGY_MEMORY, false},
                                                      {"database", INFINE_STRATEGY_DATABASE, false},
                                                      {NULL, 0, false}};

int infine_strategy = INFINE_STRATEGY_AUTO;
int infine_sample_rows = DEFAULT_SAMPLE_ROWS;
int infine_max_memory_kb = DEFAULT_MAX_MEMORY_KB;
int infine_max_threads = DEFAULT_MAX_THREADS;
int infine_max_dependencies = DEFAULT_MAX_DEPENDENCIES;
int infine_progress_interval_ms = DEFAULT_PROGRESS_INTERVAL_MS;

// Before PostgreSQL 16, PGDLLEXPORT does not make a symbol visible.
#pragma GCC visibility push(default)
PG_MODULE_MAGIC;
PG_FUNCTION_INFO_V1(infine_discover);
PG_FUNCTION_INFO_V1(infine_explain);
PG_FUNCTION_INFO_V1(infine_check);
PG_FUNCTION_INFO_V1(infine_violations);
PG_FUNCTION_INFO_V1(infine_keys);
PG_FUNCTION_INFO_V1(infine_base_dependencies);
PG_FUNCTION_INFO_V1(infine_rank);
PG_FUNCTION_INFO_V1(infine_diagram);
PG_FUNCTION_INFO_V1(infine_record);
PG_FUNCTION_INFO_V1(infine_forget);
PG_FUNCTION_INFO_V1(infine_check_dump);
void _PG_init(void);
#pragma GCC visibility pop

void _PG_init(void) {
    DefineCustomIntVariable("infine.max_memory", "Sets the maximum memory for a discovery.",
                            "A call that needs more is refused. Nested calls share it.",
                            &infine_max_memory_kb, DEFAULT_MAX_MEMORY_KB, MIN_MAX_MEMORY_KB,
                            MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable(
        "infine.max_threads", "Sets the maximum number of threads for a discovery.",
        "The backend's own counts as one.", &infine_max_threads, DEFAULT_MAX_THREADS, 1,
        MAX_MAX_THREADS, PGC_SUSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable("infine.max_dependencies",
                            "Sets the maximum number of dependencies that a discovery finds.",
                            "A call that finds more is refused.", &infine_max_dependencies,
                            DEFAULT_MAX_DEPENDENCIES, 1, INT_MAX, PGC_USERSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable(
        "infine.progress_interval", "Sets the time between a discovery's progress notices.",
        "Zero turns them off.", &infine_progress_interval_ms, DEFAULT_PROGRESS_INTERVAL_MS, 0,
        INT_MAX, PGC_USERSET, GUC_UNIT_MS, NULL, NULL, NULL);
    DefineCustomEnumVariable(
        "infine.strategy", "Chooses where the rows of a step are tested.",
        "With auto, they stay in the database if they are sharded or do not fit infine.max_memory.",
        &infine_strategy, INFINE_STRATEGY_AUTO, strategies, PGC_USERSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable(
        "infine.sample_rows",
        "Sets the maximum number of rows fetched at once from a step in the database.",
        "infine.max_memory may allow fewer.", &infine_sample_rows, DEFAULT_SAMPLE_ROWS,
        MIN_SAMPLE_ROWS, INT_MAX, PGC_USERSET, 0, NULL, NULL, NULL);
    MarkGUCPrefixReserved("infine");
}

Datum infine_discover(PG_FUNCTION_ARGS) {
    infine_run_discover(fcinfo);
    return (Datum)0;
}

Datum infine_explain(PG_FUNCTION_ARGS) {
    infine_run_explain(fcinfo);
    return (Datum)0;
}

Datum infine_check(PG_FUNCTION_ARGS) {
    infine_run_check(fcinfo);
    return (Datum)0;
}

Datum infine_violations(PG_FUNCTION_ARGS) {
    infine_run_violations(fcinfo);
    return (Datum)0;
}

Datum infine_keys(PG_FUNCTION_ARGS) {
    infine_run_keys(fcinfo);
    return (Datum)0;
}

Datum infine_base_dependencies(PG_FUNCTION_ARGS) {
    infine_run_base_dependencies(fcinfo);
    return (Datum)0;
}

Datum infine_rank(PG_FUNCTION_ARGS) {
    infine_run_rank(fcinfo);
    return (Datum)0;
}

Datum infine_diagram(PG_FUNCTION_ARGS) {
    return infine_run_diagram(fcinfo);
}

Datum infine_record(PG_FUNCTION_ARGS) {
    PG_RETURN_INT64(infine_run_record(fcinfo));
}

Datum infine_forget(PG_FUNCTION_ARGS) {
    PG_RETURN_INT64(infine_run_forget(fcinfo));
}

Datum infine_check_dump(PG_FUNCTION_ARGS) {
    infine_run_check_dump(fcinfo);
    PG_RETURN_BOOL(true);
}
