#pragma once

#include <string>
#include <vector>

#include "pg/recording/table.h"

namespace infine::pg {

struct Profile {
    std::string name;
    std::string owner;
    // Invalid if no role has the owner's name any more.
    Oid role = InvalidOid;
};

// That of the current role.
Profile own_profile(std::string name);

// Gives the sole right to change the profile.
void lock_until_transaction_ends(const Profile& profile);

// Reads the first argument, and refuses a bad name.
std::string profile_argument(FunctionCallInfo fcinfo);

void require_writable_transaction(const std::string& function);

// The tables, with the sole right to change one profile until the transaction ends.
class LockedProfile {
  public:
    LockedProfile(Oid schema, const Profile& profile);

    // Oldest first, as they were when the lock was granted.
    const std::vector<int64>& run_ids() const { return run_ids_; }

    Table& runs() { return runs_; }
    Table& results() { return results_; }
    Table& changes() { return changes_; }

    // It is greater than that of any stored row, whatever the sequence says.
    int64 next_run_id();
    void remove_oldest(std::size_t count);

    // To be called last, unless the call ends in an error.
    void close();

  private:
    Oid schema_;
    Table runs_;
    Table results_;
    Table changes_;
    std::vector<int64> run_ids_;
};

}  // namespace infine::pg
