// infine_watch stores a query, and adopts the rules that its entities give evidence for.
// infine_add_rule and infine_drop_rule let a user change which rules a profile watches.
// infine_verify tests the watched rules, and stores their verdicts.
#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"
#include "pg/recording/watched_query.h"

namespace infine::pg {
namespace {

struct WatchArgument {
    enum Index : std::uint8_t { kProfile, kQuery, kNulls, kSuggest };
};

// The grain's key implies every dependency on the grain's own columns, so only the key is
// suggested. A constant column is not suggested, because nothing shows that it will stay constant.
std::vector<NamedRule> suggestions_from(const Plan& plan, const EntityModel& model) {
    std::vector<NamedRule> rules;
    for (const Entity& entity : model.entities) {
        if (!entity.key || entity.key->empty()) {
            continue;
        }
        const bool is_grain = &entity == model.entities.data();
        for (const Position rhs : is_grain ? Key{kNoRhs} : entity.columns) {
            rules.push_back(named(plan, {*entity.key, rhs}));
        }
    }
    return rules;
}

void notify_of_rule(const char* fate, const NamedRule& rule, const char* hint) {
    const std::string text = text_of(rule);
    guarded(
        [&] { ereport(NOTICE, errmsg("rule %s %s", text.c_str(), fate), errhint("%s", hint)); });
}

// Gives up the earlier suggestions that are not made again, unless they fail. Returns whether the
// query has rows.
bool retire_rules(Call& call, Watch& watch, const std::vector<NamedRule>& suggested,
                  bool is_new_query) {
    std::vector<WatchedRule*> outdated;
    for (WatchedRule& rule : watch.rules) {
        if (rule.origin == WatchedRule::Origin::kSuggested &&
            std::ranges::count(suggested, rule.rule) == 0) {
            outdated.push_back(&rule);
        }
    }
    const RuleTests tests = test_rules(call, outdated);
    std::vector<NamedRule> retired;
    for (std::size_t index = 0; index < outdated.size(); ++index) {
        const NamedRule& rule = outdated[index]->rule;
        if (is_new_query && !has_columns_of(call.query(), rule)) {
            notify_of_rule("is given up, as the new query lacks one of its columns", rule,
                           "Declare it with infine_add_rule if the column has only been renamed.");
            retired.push_back(rule);
        } else if (!tests.verdicts[index].passed || tests.is_result_empty) {
            notify_of_rule("fails, and is still watched", rule,
                           "Mend the data, or call infine_drop_rule.");
        } else if (!outdated[index]->is_failing()) {
            retired.push_back(rule);
        }
    }
    std::erase_if(watch.rules, [&](const WatchedRule& rule) {
        return std::ranges::count(retired, rule.rule) > 0;
    });
    return !tests.is_result_empty;
}

// The caller's own text is analysed first, so that the position of an error points into it.
std::string statement_of(const Arguments& arguments) {
    Call call(arguments);
    call.close();
    return call.query().statement();
}

void start_watching(FunctionCallInfo fcinfo) {
    const Profile profile = own_profile(profile_argument(fcinfo));
    const Arguments arguments =
        read_for_all_steps(fcinfo, WatchArgument::kQuery, WatchArgument::kNulls);
    if (PG_ARGISNULL(WatchArgument::kSuggest)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "suggest must not be null",
               "Use false to watch only the rules that you declare.");
    }
    require_writable_transaction("infine_watch");
    ResultRows result(fcinfo);
    const Oid schema = extension_schema(fcinfo);

    const std::string statement = statement_of(arguments);

    Watch watch = load_watch(schema, profile).value_or(Watch{profile});
    const std::string old_query = watch.query;
    pin_query(watch, statement);
    watch.nulls = arguments.options.nulls;
    const bool is_new_query = watch.query != old_query;

    // The query runs as infine_verify will run it, so that whatever infine_verify would refuse is
    // refused here.
    std::vector<NamedRule> suggested;
    with_watched_query(watch, [&](Call& call) {
        if (PG_GETARG_BOOL(WatchArgument::kSuggest)) {
            suggested = suggestions_from(call.plan(), call.entities(0));
        }
        const bool has_rows = retire_rules(call, watch, suggested, is_new_query);
        watch.has_had_rows = has_rows || (watch.has_had_rows && !is_new_query);
    });
    watch.watched_at = GetCurrentTimestamp();
    for (const NamedRule& rule : suggested) {
        if (watch.find(rule) == nullptr) {
            watch.rules.push_back({rule});
        }
    }
    save_watch(schema, watch);
    for (const WatchedRule& watched : watch.rules) {
        if (watched.origin == WatchedRule::Origin::kSuggested ||
            (watched.origin == WatchedRule::Origin::kDeclared &&
             std::ranges::count(suggested, watched.rule) > 0)) {
            result.add({text_array_datum(watched.rule.lhs), text_cell(watched.rule.rhs)});
        }
    }
}

struct RuleArgument {
    enum Index : std::uint8_t { kProfile, kLhs, kRhs, kMaxError };
};

NamedRule resolved(const Watch& watch, const RuleArguments& names) {
    NamedRule rule;
    with_watched_query(watch,
                       [&](Call& call) { rule = named(call.plan(), names.resolve(call.query())); });
    return rule;
}

void add_rule(FunctionCallInfo fcinfo) {
    const Profile profile = own_profile(profile_argument(fcinfo));
    const RuleArguments names(fcinfo, RuleArgument::kLhs);
    const double max_error = max_error_argument(fcinfo, RuleArgument::kMaxError);
    require_writable_transaction("infine_add_rule");
    Watch watch = require_watch(extension_schema(fcinfo), profile);
    const NamedRule rule = resolved(watch, names);
    WatchedRule* known = watch.find(rule);
    WatchedRule& declared = known != nullptr ? *known : watch.rules.emplace_back(WatchedRule{rule});
    declared.origin = WatchedRule::Origin::kDeclared;
    declared.max_error = max_error;
    save_watch(extension_schema(fcinfo), watch);
}

void drop_rule(FunctionCallInfo fcinfo) {
    const Profile profile = own_profile(profile_argument(fcinfo));
    const RuleArguments names(fcinfo, RuleArgument::kLhs);
    require_writable_transaction("infine_drop_rule");
    Watch watch = require_watch(extension_schema(fcinfo), profile);
    // Exact names are matched without the query, which may fail or may have lost these columns.
    const NamedRule rule =
        watch.find(names.as_written()) != nullptr ? names.as_written() : resolved(watch, names);
    WatchedRule* known = watch.find(rule);
    if (known == nullptr || known->origin == WatchedRule::Origin::kDropped) {
        refuse(ERRCODE_UNDEFINED_OBJECT,
               "profile \"" + profile.name + "\" has no rule " + text_of(rule),
               "The view infine_rules lists the rules.");
    }
    known->origin = WatchedRule::Origin::kDropped;
    known->verdict.reset();
    save_watch(extension_schema(fcinfo), watch);
}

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

INFINE_SQL_FUNCTION(infine_watch, start_watching)

INFINE_SQL_FUNCTION(infine_add_rule, add_rule)
INFINE_SQL_FUNCTION(infine_drop_rule, drop_rule)

INFINE_SQL_FUNCTION(infine_verify, verify_profiles)

}  // namespace infine::pg
