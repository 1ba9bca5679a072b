// A profile's watched query, its rules and their verdicts, as the tables keep them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/model/options.h"
#include "pg/call/rule_arguments.h"
#include "pg/recording/profile.h"

namespace infine::pg {

// The verifications of a profile whose verdicts are kept.
inline constexpr int64 kKeptVerifications = 100;

struct StoredVerdict {
    bool passed = false;
    // Nothing, if the rule could not be tested.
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
    // Zero until it is stored.
    int64 id = 0;
    std::optional<StoredVerdict> verdict{};
    TimestampTz verified_at = 0;
    // The first of the verdicts in a row that have passed, or failed.
    TimestampTz since = 0;
};

struct Watch {
    WatchedRule* find(const NamedRule& rule);

    Profile profile;
    // Zero until it is stored.
    int64 id = 0;
    std::string query{};
    NullRule nulls = NullRule::kEqual;
    std::string search_path{};
    TimestampTz watched_at = 0;
    bool has_had_rows = false;
    int64 verifications = 0;
    TimestampTz verified_at = 0;
    std::vector<WatchedRule> rules{};
    // By name. A watch that 0.2.0 stored has none, and runs under the settings of the job.
    std::map<std::string, std::string> settings{};
};

// The names of the current role's watched profiles, in order.
std::vector<std::string> own_watched_profiles(Oid schema);

// It locks the profile until the transaction ends.
std::optional<Watch> load_watch(Oid schema, const Profile& profile);
// The same, but it refuses a profile that is not watched.
Watch require_watch(Oid schema, const Profile& profile);

// These take a watch whose profile is locked. They send a NOTIFY for each rule that starts or stops
// failing. A watch that counts one more verification adds its verdicts to the history.
void save_watch(Oid schema, Watch& watch);
void remove_watch(Oid schema, const Watch& watch);

}  // namespace infine::pg
