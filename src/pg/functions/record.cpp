// infine_record runs a discovery, and stores it as the newest run of a profile.
// infine_forget removes a profile, with its runs and its watch.
#include <map>
#include <utility>

#include "pg/backend/settings.h"
#include "pg/call/call.h"
#include "pg/call/sql_function.h"
#include "pg/recording/stored_run.h"
#include "pg/recording/watch.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

constexpr int kQueryArgument = 1;
constexpr int kKeepArgument = 4;

std::size_t keep_argument(FunctionCallInfo fcinfo) {
    if (PG_ARGISNULL(kKeepArgument)) {
        return SIZE_MAX;
    }
    if (PG_GETARG_INT32(kKeepArgument) < 1) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "keep must be at least 1",
               "Give the number of runs to keep, or NULL to keep all.");
    }
    return PG_GETARG_INT32(kKeepArgument);
}

// Runs are compared by their sub-queries' text, which must not depend on the session's settings.
// Returns the GUC nest level to restore.
int fix_deparse_settings() {
    const int level = NewGUCNestLevel();
    set_local("timezone", "UTC");
    set_local("bytea_output", "hex");
    set_local("quote_all_identifiers", "off");
    set_local("standard_conforming_strings", "on");
    return level;
}

Vec<std::uint32_t> number_origins(const Call& call, const Answer& answer, Origins& origins) {
    // After an error, the abort restores the settings.
    const int level = guarded(fix_deparse_settings);
    std::map<std::pair<StepId, Kind>, std::uint32_t> known;
    Vec<std::uint32_t> numbers;
    numbers.reserve(answer.provenance.size());
    for (const auto [step, kind] : answer.provenance) {
        const auto [entry, is_new] = known.try_emplace({step, kind});
        if (is_new) {
            entry->second = origins.number(std::string(name_of(kind)),
                                           call.query().display(step, Qualification::kAlways));
        }
        numbers.push_back(entry->second);
    }
    guarded([&] { AtEOXact_GUC(true, level); });
    return numbers;
}

int64 record(FunctionCallInfo fcinfo) {
    const Profile profile = own_profile(profile_argument(fcinfo));
    Arguments arguments = read_arguments(fcinfo, kQueryArgument);
    arguments.options.counts_rows = true;
    arguments.detail = Detail::kJoins;  // A profile's runs must stay comparable.
    const std::size_t keep = keep_argument(fcinfo);
    require_writable_transaction("infine_record");

    Measurements measurements{.started_at = GetCurrentTimestamp()};
    Call call(arguments);
    Answer answer = call.discover();
    call.close();
    measurements.duration.time = GetCurrentTimestamp() - measurements.started_at;
    measurements.row_count = static_cast<int64>(answer.row_count);

    Origins origins;
    const StoredRun run{.arguments = arguments,
                        .columns = names_of(call.plan().outputs),
                        .dependencies = std::move(answer.dependencies),
                        .origins = number_origins(call, answer, origins)};

    // The run_id is drawn under the lock, so it orders the runs of a profile.
    LockedProfile locked(extension_schema(fcinfo), profile);
    const int64 run_id = locked.next_run_id();
    store_run(locked.runs(), run_id, profile, run, measurements);
    store_results(locked.results(), run_id, run, origins);
    const std::vector<int64>& earlier = locked.run_ids();
    if (!earlier.empty()) {
        const StoredRun previous = load_run(locked, earlier.back(), origins);
        store_changes(locked.changes(), run_id, previous, run, origins);
    }
    if (earlier.size() >= keep) {
        locked.remove_oldest(earlier.size() + 1 - keep);
    }
    locked.close();
    return run_id;
}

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

// This is the same test as the row security policy of infine_runs makes.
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
    // The privilege is checked before the lookup, which would reveal whether another role's profile
    // exists.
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

INFINE_SQL_FUNCTION(infine_record, record)

INFINE_SQL_FUNCTION(infine_forget, forget)

}  // namespace infine::pg
