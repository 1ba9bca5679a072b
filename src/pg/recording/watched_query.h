// Runs the query of a watch, and tests its rules.
#pragma once

#include <functional>

#include "pg/call/call.h"
#include "pg/recording/watch.h"

namespace infine::pg {

// The schemas that the session searches now, for Watch::search_path.
std::string current_search_path();

// The current role is the watch's owner. The query runs under the stored search_path, and can
// neither take another role nor leave a setting changed. After an error, all is rolled back.
void with_watched_query(const Watch& watch, const std::function<void(Call&)>& use);

bool has_columns_of(const AnalysedQuery& query, const NamedRule& rule);

struct RuleTests {
    bool is_result_empty = false;
    std::vector<StoredVerdict> verdicts;
};

// A rule whose column is gone fails.
RuleTests test_rules(Call& call, const std::vector<WatchedRule*>& rules);

}  // namespace infine::pg
