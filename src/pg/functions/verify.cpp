// infine_verify: tests the watched rules, and stores their verdicts.
#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"
#include "pg/recording/watched_query.h"

namespace infine::pg {
namespace {

std::vector<WatchedRule*> rules_in_force(Watch& watch) {
    std::vector<WatchedRule*> rules;
    for (WatchedRule& rule : watch.rules) {
        if (rule.origin != WatchedRule::Origin::kDropped) {
            rules.push_back(&rule);
        }
    }
    return rules;
}

void warn_of_profile(const Watch& watch, const std::string& text) {
    guarded([&] {
        ereport(WARNING, errmsg("profile \"%s\": %s", watch.profile.name.c_str(), text.c_str()));
    });
}

void renew_verdicts(Watch& watch) {
    const std::vector<WatchedRule*> rules = rules_in_force(watch);
    RuleTests tests;
    std::optional<std::string> failure =
        failure_of(watch, [&](Call& call) { tests = test_rules(call, rules); });
    if (!failure && tests.is_result_empty && watch.has_had_rows) {
        failure = "the query returns no rows, and it had some before";
    } else if (!failure && tests.is_result_empty) {
        warn_of_profile(watch, "the query has never returned a row, so every rule holds");
    }
    if (rules.empty()) {
        warn_of_profile(watch, failure.value_or("it has no rules"));
    }
    watch.has_had_rows |= !failure && !tests.is_result_empty;
    watch.verified_at = GetCurrentTimestamp();
    ++watch.verifications;
    for (std::size_t index = 0; index < rules.size(); ++index) {
        WatchedRule& rule = *rules[index];
        const StoredVerdict verdict =
            failure ? StoredVerdict{.detail = failure} : tests.verdicts[index];
        rule.since =
            rule.verdict && rule.verdict->passed == verdict.passed ? rule.since : watch.verified_at;
        rule.verified_at = watch.verified_at;
        rule.verdict = verdict;
    }
}

void verify_profiles(FunctionCallInfo fcinfo) {
    const std::optional<std::string> name =
        PG_ARGISNULL(0) ? std::nullopt : std::optional(profile_argument(fcinfo));
    require_writable_transaction("infine_verify");
    ResultRows result(fcinfo);
    const Oid schema = extension_schema(fcinfo);
    std::vector<Watch> watches;
    if (name) {
        watches.push_back(require_watch(schema, own_profile(*name)));
    }
    for (std::string& listed : name ? std::vector<std::string>() : own_watched_profiles(schema)) {
        if (std::optional<Watch> watch = load_watch(schema, own_profile(std::move(listed)))) {
            watches.push_back(std::move(*watch));
        }
    }
    // Nothing is written until the last read, after which the call cannot start again.
    std::ranges::for_each(watches, renew_verdicts);
    for (Watch& watch : watches) {
        save_watch(schema, watch);
        for (const WatchedRule* rule : rules_in_force(watch)) {
            const StoredVerdict& verdict = rule->verdict.value();
            result.add({text_datum(watch.profile.name), text_array_datum(rule->rule.lhs),
                        text_cell(rule->rule.rhs), BoolGetDatum(verdict.passed),
                        bigint_cell(verdict.violating_rows), float_cell(verdict.error),
                        text_cell(verdict.subquery), text_cell(verdict.detail)});
        }
    }
    if (watches.empty()) {
        guarded([] {
            ereport(NOTICE, errmsg("the current role watches no profile"),
                    errhint("Call infine_watch first."));
        });
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_verify, verify_profiles)

}  // namespace infine::pg
