// infine_watch: stores a query, and adopts the rules that its entities give evidence for.
#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"
#include "pg/recording/watched_query.h"

namespace infine::pg {
namespace {

struct WatchArgument {
    enum Index : std::uint8_t { kProfile, kQuery, kNulls, kSuggest };
};

// The grain says all that its own columns would. A constant is no evidence that it will stay one.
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

    // It runs as the job will run it, so that what the job would refuse is refused here.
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

}  // namespace

INFINE_SQL_FUNCTION(infine_watch, start_watching)

}  // namespace infine::pg
