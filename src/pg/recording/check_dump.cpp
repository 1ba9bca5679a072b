// infine_check_dump: with --enable-row-security, pg_dump would silently leave out hidden runs.
#include "pg/entry_fence.h"
#include "pg/fence.h"
#include "pg/recording/table.h"

extern "C" {
#include "infine.h"
}

namespace infine::pg {
namespace {

void check_dump(FunctionCallInfo fcinfo) {
    Table table(extension_schema(fcinfo), runs::kLayout, AccessShareLock);
    const int64 stored_runs = table.count_rows();
    table.close();
    if (PG_GETARG_INT64(0) < stored_runs) {
        refuse(ERRCODE_INSUFFICIENT_PRIVILEGE, "the dump would leave out the runs of other roles",
               "Have a superuser grant USAGE ON TYPE infine_all_profiles to this role, or leave "
               "out all runs with --exclude-table-data='*.infine_*'.");
    }
}

}  // namespace
}  // namespace infine::pg

void infine_run_check_dump(FunctionCallInfo fcinfo) {
    infine::pg::run_fenced(infine::pg::check_dump, fcinfo);
}
