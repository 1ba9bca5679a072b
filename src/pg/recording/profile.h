#pragma once

#include <string>
#include <vector>

#include "pg/recording/table.h"

namespace infine::pg {

struct Profile {
    std::string name;
    std::string owner;
    // The OID is invalid if no role has the owner's name.
    Oid role = InvalidOid;
};

// Returns the current role's profile of this name.
Profile own_profile(std::string name);

// Takes the exclusive advisory lock that every change to the profile needs.
void lock_until_transaction_ends(const Profile& profile);

// Reads the first argument, and refuses a bad name.
std::string profile_argument(FunctionCallInfo fcinfo);

void require_writable_transaction(const std::string& function);

// A LockedProfile opens the tables of runs, and locks one profile until the transaction ends.
class LockedProfile {
  public:
    LockedProfile(Oid schema, const Profile& profile);

    // Returns the runs that existed when the lock was granted, oldest first.
    const std::vector<int64>& run_ids() const { return run_ids_; }

    Table& runs() { return runs_; }
    Table& results() { return results_; }
    Table& changes() { return changes_; }

    // Returns an id greater than that of any stored row, even if the sequence is behind.
    int64 next_run_id();
    void remove_oldest(std::size_t count);

    // Call this last, unless the call ends in an error.
    void close();

  private:
    Oid schema_;
    Table runs_;
    Table results_;
    Table changes_;
    std::vector<int64> run_ids_;
};

}  // namespace infine::pg
