// Loads and saves a profile's watched query, its rules and their verdicts.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/model/options.h"
#include "pg/call/rule_arguments.h"
#include "pg/recording/profile.h"

namespace infine::pg {

// The history keeps the verdicts of this many of a profile's latest verifications.
inline constexpr int64 kKeptVerifications = 100;

struct StoredVerdict {
    bool passed = false;
    // The count and the error are empty if the rule could not be tested.
    std::optional<std::uint64_t> violating_rows{};
    std::optional<double> error{};
    std::optional<std::string> subquery{};
    std::optional<std::string> detail{};
};

struct WatchedRule {
    // A dropped rule is remembered, so that it is not suggested again.
    enum class Origin : std::uint8_t { kSuggested, kDeclared, kDropped };

    bool is_failing() const { return origin != Origin::kDropped && verdict && !verdict->passed; }

    NamedRule rule;
    Origin origin = Origin::kSuggested;
    double max_error = 0;
    // The id is zero until the row is stored.
    int64 id = 0;
    std::optional<StoredVerdict> verdict{};
    TimestampTz verified_at = 0;
    // This is the time since which the rule has passed, or failed, without a break.
    TimestampTz since = 0;
};

struct Watch {
    WatchedRule* find(const NamedRule& rule);

    Profile profile;
    // The id is zero until the row is stored.
    int64 id = 0;
    std::string query{};
    NullRule nulls = NullRule::kEqual;
    std::string search_path{};
    TimestampTz watched_at = 0;
    bool has_had_rows = false;
    int64 verifications = 0;
    TimestampTz verified_at = 0;
    std::vector<WatchedRule> rules{};
    // Maps each setting's name to its value. A watch that 0.2.0 stored has none, and runs under the
    // caller's settings.
    std::map<std::string, std::string> settings{};
};

// Returns the sorted names of the current role's watched profiles.
std::vector<std::string> own_watched_profiles(Oid schema);

// Loading a watch locks its profile until the transaction ends.
std::optional<Watch> load_watch(Oid schema, const Profile& profile);
// Loads as load_watch() does, but refuses a profile that is not watched.
Watch require_watch(Oid schema, const Profile& profile);

// These two functions need the watch's profile to be locked. They send a NOTIFY for each rule that
// starts or stops failing. If `verifications` has grown, the verdicts are added to the history.
void save_watch(Oid schema, Watch& watch);
void remove_watch(Oid schema, const Watch& watch);

}  // namespace infine::pg
