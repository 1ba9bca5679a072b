// infine_forget: removes a profile.
#include "pg/call/sql_function.h"
#include "pg/recording/watch.h"

namespace infine::pg {
namespace {

constexpr int kOwnerArgument = 1;

Profile named_profile(FunctionCallInfo fcinfo) {
    std::string name = profile_argument(fcinfo);
    if (PG_ARGISNULL(kOwnerArgument)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "owner must not be null",
               "Give the role that recorded the profile, or leave it out for the current role.");
    }
    const char* owner = NameStr(*PG_GETARG_NAME(kOwnerArgument));
    return {std::move(name), owner, guarded([&] { return get_role_oid(owner, true); })};
}

// The rule of the policy on infine_runs.
bool has_or_can_take_rights_of(Oid role) {
#if PG_VERSION_NUM >= 160000
    return has_privs_of_role(GetUserId(), role) || member_can_set_role(GetUserId(), role);
#else
    return is_member_of_role(GetUserId(), role);
#endif
}

bool may_change(const Profile& profile) {
    return guarded([&] {
        return OidIsValid(profile.role) ? has_or_can_take_rights_of(profile.role) : superuser();
    });
}

int64 forget(FunctionCallInfo fcinfo) {
    const Profile profile = named_profile(fcinfo);
    require_writable_transaction("infine_forget");
    // Before the look-up, which would tell whether another's profile exists.
    if (!may_change(profile)) {
        refuse(ERRCODE_INSUFFICIENT_PRIVILEGE,
               "permission denied for the profiles of \"" + profile.owner + '"',
               "Only a role that inherits its rights or can SET ROLE to it, or a superuser, can "
               "forget them.");
    }

    LockedProfile locked(extension_schema(fcinfo), profile);
    const std::size_t runs = locked.run_ids().size();
    const Oid schema = extension_schema(fcinfo);
    const std::optional<Watch> watch =
        has_table(schema, watches::kLayout) ? load_watch(schema, profile) : std::nullopt;
    if (watch) {
        remove_watch(schema, *watch);
    } else if (runs == 0) {
        refuse(ERRCODE_UNDEFINED_OBJECT,
               "profile \"" + profile.name + "\" of \"" + profile.owner + "\" does not exist",
               "The tables infine_runs and infine_watches list the profiles and their owners.");
    }
    locked.remove_oldest(runs);
    locked.close();
    return static_cast<int64>(runs);
}

}  // namespace

INFINE_SQL_FUNCTION(infine_forget, forget)

}  // namespace infine::pg
