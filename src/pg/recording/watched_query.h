// Runs the query of a watch, and tests its rules.
#pragma once

#include <functional>

#include "pg/call/call.h"
#include "pg/recording/watch.h"

namespace infine::pg {

// Stores the query in the watch, with the search_path and the settings that decide what the query
// means.
void pin_query(Watch& watch, const std::string& statement);

// The current role must be the watch's owner. The query runs under the stored settings, and can
// neither take another role nor leave a setting changed. An error rolls everything back.
void with_watched_query(const Watch& watch, const std::function<void(Call&)>& use);

// Runs as with_watched_query() does, but returns the reason, without data values, if the query
// fails. Errors of the session and exceeded resource limits are still thrown, because they say
// nothing about the rules.
std::optional<std::string> failure_of(const Watch& watch, const std::function<void(Call&)>& use);

bool has_columns_of(const AnalysedQuery& query, const NamedRule& rule);

struct RuleTests {
    bool is_result_empty = false;
    std::vector<StoredVerdict> verdicts;
};

// A rule whose column is gone fails.
RuleTests test_rules(Call& call, const std::vector<WatchedRule*>& rules);

}  // namespace infine::pg
