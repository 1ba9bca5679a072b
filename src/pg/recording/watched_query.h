// Runs the query of a watch, and tests its rules.
#pragma once

#include <functional>

#include "pg/call/call.h"
#include "pg/recording/watch.h"

namespace infine::pg {

// Gives the watch this query, with all of the session that decides what the query means.
void pin_query(Watch& watch, const std::string& statement);

// The current role is the watch's owner. The query runs under the stored settings, and can
// neither take another role nor leave a setting changed. After an error, all is rolled back.
void with_watched_query(const Watch& watch, const std::function<void(Call&)>& use);

// As with_watched_query(), but if the query does not run, this returns why, without data values.
// Trouble in the session and the limits on resources are still thrown, as they are no verdict.
std::optional<std::string> failure_of(const Watch& watch, const std::function<void(Call&)>& use);

bool has_columns_of(const AnalysedQuery& query, const NamedRule& rule);

struct RuleTests {
    bool is_result_empty = false;
    std::vector<StoredVerdict> verdicts;
};

// A rule whose column is gone fails.
RuleTests test_rules(Call& call, const std::vector<WatchedRule*>& rules);

}  // namespace infine::pg
