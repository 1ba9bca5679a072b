// infine_guard_storage is the trigger that keeps SQL from changing the stored profiles. A role may
// hold rights on the tables that nobody meant to give, through default privileges or a grant on a
// whole schema, and could then choose the query that another role's job runs.
// infine_check_dump and infine_check_watch_dump make pg_dump fail where, with
// --enable-row-security, it would silently leave out hidden profiles.
#include "pg/call/sql_function.h"
#include "pg/recording/table.h"

namespace infine::pg {
namespace {

void guard_storage(FunctionCallInfo fcinfo) {
    if (!CALLED_AS_TRIGGER(fcinfo)) {
        refuse(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
               "infine_guard_storage() can only be called as a trigger", "");
    }
    ::Relation table = reinterpret_cast<const TriggerData*>(fcinfo->context)->tg_relation;
    if (!guarded([&] { return has_privs_of_role(GetUserId(), table->rd_rel->relowner); })) {
        refuse(ERRCODE_INSUFFICIENT_PRIVILEGE,
               "permission denied for table " + std::string(RelationGetRelationName(table)),
               "Change profiles with infine_record, infine_watch, infine_forget and their kin.",
               "Only the owner of the table may write it with SQL, whatever has been granted.");
    }
}

bool require_all_visible(FunctionCallInfo fcinfo, const Layout& layout, const std::string& rows) {
    Table table(extension_schema(fcinfo), layout, AccessShareLock);
    int64 stored = 0;
    table.scan_in_snapshot([&](const Table::Row& /*row*/) { ++stored; });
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

INFINE_SQL_FUNCTION(infine_guard_storage, guard_storage)

INFINE_SQL_FUNCTION(infine_check_dump, check_dump)
INFINE_SQL_FUNCTION(infine_check_watch_dump, check_watch_dump)

}  // namespace infine::pg
