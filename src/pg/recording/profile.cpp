#include "pg/recording/profile.h"

#include <algorithm>
#include <cassert>

#include "pg/backend/fence.h"
#include "pg/call/arguments.h"

namespace infine::pg {
namespace {

// A profile's name must fit in an index entry.
constexpr std::size_t kMaxProfileBytes = 1000;

// SQL's advisory lock functions reach only the classes 1 and 2.
constexpr uint16 kProfileLockClass = 0x4946;

}  // namespace

// The role has its own field in the lock tag, so that no choice of name collides with another
// role's profile.
void lock_until_transaction_ends(const Profile& profile) {
    guarded([&] {
        const uint32 name = hash_bytes(reinterpret_cast<const unsigned char*>(profile.name.data()),
                                       static_cast<int>(profile.name.size()));
        LOCKTAG tag;
        SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, profile.role, name, kProfileLockClass);
        LockAcquire(&tag, ExclusiveLock, false, false);
    });
}

Profile own_profile(std::string name) {
    return {std::move(name), guarded([] { return GetUserNameFromId(GetUserId(), false); }),
            GetUserId()};
}

std::string profile_argument(FunctionCallInfo fcinfo) {
    const std::string hint =
        "Give the profile a name of 1 to " + std::to_string(kMaxProfileBytes) + " bytes.";
    if (PG_ARGISNULL(0)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "profile must not be null", hint);
    }
    std::string name = text_argument(fcinfo, 0);
    if (name.empty()) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "profile must not be empty", hint);
    }
    if (name.size() > kMaxProfileBytes) {
        refuse(ERRCODE_NAME_TOO_LONG, "profile name is too long", hint);
    }
    return name;
}

void require_writable_transaction(const std::string& function) {
    if (guarded(RecoveryInProgress)) {
        refuse(ERRCODE_READ_ONLY_SQL_TRANSACTION,
               "cannot execute " + function + "() during recovery",
               "Call it on the primary server. infine_discover() works on a standby.");
    }
    if (XactReadOnly) {
        refuse(ERRCODE_READ_ONLY_SQL_TRANSACTION,
               "cannot execute " + function + "() in a read-only transaction",
               "Call it in a read-write transaction. infine_discover() writes nothing.");
    }
}

LockedProfile::LockedProfile(Oid schema, const Profile& profile)
    : schema_(schema),
      runs_(schema, runs::kLayout, RowExclusiveLock),
      results_(schema, results::kLayout, RowExclusiveLock),
      changes_(schema, run_changes::kLayout, RowExclusiveLock) {
    lock_until_transaction_ends(profile);
    runs_.scan_profile(profile.name, profile.owner, [&](const Table::Row& run) {
        run_ids_.push_back(DatumGetInt64(run.value(runs::kRunId)));
    });
    std::ranges::sort(run_ids_);
}

int64 LockedProfile::next_run_id() {
    return next_id(schema_, kRunIdSequence,
                   std::max({runs_.greatest_id(), results_.greatest_id(), changes_.greatest_id()}));
}

void LockedProfile::remove_oldest(std::size_t count) {
    assert(count <= run_ids_.size());
    for (const int64 run_id : std::span(run_ids_).first(count)) {
        runs_.remove_id(run_id);
        results_.remove_id(run_id);
        changes_.remove_id(run_id);
    }
}

void LockedProfile::close() {
    changes_.close();
    results_.close();
    runs_.close();
    // The new rows are made visible, so that a later call in the same statement can delete them.
    guarded(CommandCounterIncrement);
}

}  // namespace infine::pg
