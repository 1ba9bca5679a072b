// infine_add_rule and infine_drop_rule: a user's own say in what a profile watches.
#include "pg/call/sql_function.h"
#include "pg/recording/watched_query.h"

namespace infine::pg {
namespace {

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
    // Exact names need no query, which may no longer run or have these columns.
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

}  // namespace

INFINE_SQL_FUNCTION(infine_add_rule, add_rule)
INFINE_SQL_FUNCTION(infine_drop_rule, drop_rule)

}  // namespace infine::pg
