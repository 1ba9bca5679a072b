// infine_check_dump: with --enable-row-security, pg_dump would silently leave out hidden runs.
#include "pg/call/sql_function.h"
#include "pg/recording/table.h"

namespace infine::pg {
namespace {

bool check_dump(FunctionCallInfo fcinfo) {
    Table table(extension_schema(fcinfo), runs::kLayout, AccessShareLock);
    const int64 stored_runs = table.count_rows();
    table.close();
    if (PG_GETARG_INT64(0) < stored_runs) {
        refuse(ERRCODE_INSUFFICIENT_PRIVILEGE, "the dump would leave out the runs of other roles",
               "Have a superuser grant USAGE ON TYPE infine_all_profiles to this role, or leave "
               "out all runs with --exclude-table-data='*.infine_*'.");
    }
    return true;
}

}  // namespace

INFINE_SQL_FUNCTION(infine_check_dump, check_dump)

}  // namespace infine::pg
