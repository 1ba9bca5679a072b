// What the C entry points and the C++ code share. C++ includes it inside extern "C".
#pragma once

#include "postgres.h"

#include "fmgr.h"

enum { INFINE_STRATEGY_AUTO, INFINE_STRATEGY_MEMORY, INFINE_STRATEGY_DATABASE };

extern int infine_strategy;
extern int infine_sample_rows;
extern int infine_max_memory_kb;
extern int infine_max_threads;
extern int infine_max_dependencies;
extern int infine_progress_interval_ms;

void infine_run_discover(FunctionCallInfo fcinfo);
void infine_run_explain(FunctionCallInfo fcinfo);
void infine_run_check(FunctionCallInfo fcinfo);
void infine_run_violations(FunctionCallInfo fcinfo);
void infine_run_keys(FunctionCallInfo fcinfo);
void infine_run_base_dependencies(FunctionCallInfo fcinfo);
void infine_run_rank(FunctionCallInfo fcinfo);
Datum infine_run_diagram(FunctionCallInfo fcinfo);
int64 infine_run_record(FunctionCallInfo fcinfo);
int64 infine_run_forget(FunctionCallInfo fcinfo);
void infine_run_check_dump(FunctionCallInfo fcinfo);
