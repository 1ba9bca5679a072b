// infine_check_dump and infine_check_watch_dump: with --enable-row-security, pg_dump would silently
// leave out hidden profiles.
#include "pg/call/sql_function.h"
#include "pg/recording/table.h"

namespace infine::pg {
namespace {

bool require_all_visible(FunctionCallInfo fcinfo, const Layout& layout, const std::string& rows) {
    Table table(extension_schema(fcinfo), layout, AccessShareLock);
    int64 stored = 0;
    table.scan_all([&](const Table::Row& /*row*/) { ++stored; });
    table.close();
    if (PG_GETARG_INT64(0) < stored) {
        refuse(ERRCODE_INSUFFICIENT_PRIVILEGE,
               "the dump would leave out the " + rows + " of other roles",
               "Have a superuser grant USAGE ON TYPE infine_all_profiles to this role, or leave "
               "out all " +
                   rows + " with --exclude-table-data='*.infine_*'.");
    }
    return true;
}

bool check_dump(FunctionCallInfo fcinfo) {
    return require_all_visible(fcinfo, runs::kLayout, "runs");
}

bool check_watch_dump(FunctionCallInfo fcinfo) {
    return require_all_visible(fcinfo, watches::kLayout, "watches");
}

}  // namespace

INFINE_SQL_FUNCTION(infine_check_dump, check_dump)
INFINE_SQL_FUNCTION(infine_check_watch_dump, check_watch_dump)

}  // namespace infine::pg
