// infine_guard_storage: the trigger that keeps SQL from changing the stored profiles. A role may
// hold rights on the tables that nobody meant to give, through default privileges or a grant on a
// whole schema, and could then choose the query that another role's job runs.
#include "pg/call/sql_function.h"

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

}  // namespace

INFINE_SQL_FUNCTION(infine_guard_storage, guard_storage)

}  // namespace infine::pg
