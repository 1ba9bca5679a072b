#include "pg/recording/watched_query.h"

#include "core/questions/verify.h"
#include "pg/backend/limits.h"
#include "pg/backend/scratch_memory.h"
#include "pg/backend/settings.h"
#include "pg/backend/subtransaction.h"
#include "pg/call/column_finder.h"
#include "pg/call/story_text.h"

namespace infine::pg {
namespace {

std::optional<std::string> missing_column(const AnalysedQuery& query, const NamedRule& rule) {
    std::vector<std::string> names = rule.lhs;
    if (rule.rhs) {
        names.push_back(*rule.rhs);
    }
    const auto missing = std::ranges::find_if(
        names, [&](const std::string& name) { return !ColumnFinder(query).exactly(name); });
    return missing == names.end() ? std::nullopt : std::optional(*missing);
}

Rule positions_of(const AnalysedQuery& query, const NamedRule& named) {
    const ColumnFinder finder(query);
    Rule rule{{}, named.rhs ? finder.exactly(*named.rhs).value() : kNoRhs};
    for (const std::string& name : named.lhs) {
        rule.lhs.push_back(finder.exactly(name).value());
    }
    std::ranges::sort(rule.lhs);
    return rule;
}

}  // namespace

std::string current_search_path() {
    const List* schemas = guarded([] { return fetch_search_path(false); });
    std::string path;
    for (int index = 0; index < list_length(schemas); ++index) {
        const Oid schema = list_nth_oid(schemas, index);
        if (const char* name = guarded(
                [&] { return isTempNamespace(schema) ? nullptr : get_namespace_name(schema); })) {
            path += identifier(name) + ", ";
        }
    }
    // Unless it is named, it comes first.
    return path + "pg_temp";
}

void with_watched_query(const Watch& watch, const std::function<void(Call&)>& use) {
    in_read_only_subtransaction([&] {
        const ScratchMemory scratch;
        Oid role = InvalidOid;
        int context = 0;
        GetUserIdAndSecContext(&role, &context);
        // After an error, the rollback restores these.
        SetUserIdAndSecContext(
            role, context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION);
        const int level = guarded(NewGUCNestLevel);
        guarded([&] { set_for_now("search_path", watch.search_path.c_str()); });
        try {
            Call call(for_all_steps(arguments_for(watch.query, watch.nulls)));
            use(call);
            call.close();
        } catch (const LimitExceeded& exceeded) {
            guarded([&] { raise_limit(exceeded.limit()); });
        }
        guarded([&] { AtEOXact_GUC(false, level); });
        SetUserIdAndSecContext(role, context);
    });
}

bool has_columns_of(const AnalysedQuery& query, const NamedRule& rule) {
    return !missing_column(query, rule);
}

RuleTests test_rules(Call& call, const std::vector<WatchedRule*>& rules) {
    std::vector<ToleratedRule> testable;
    for (const WatchedRule* watched : rules) {
        if (has_columns_of(call.query(), watched->rule)) {
            testable.push_back({positions_of(call.query(), watched->rule), watched->max_error});
        }
    }
    const Verification found =
        call.ask([&](QueryContext& query) { return verify(query, testable); });
    RuleTests tests{found.is_result_empty, {}};
    std::size_t next = 0;
    for (const WatchedRule* watched : rules) {
        StoredVerdict& stored = tests.verdicts.emplace_back();
        if (const auto missing = missing_column(call.query(), watched->rule)) {
            stored.detail = "column \"" + *missing + "\" is not in the query's result";
            continue;
        }
        const RuleVerdict& verdict = found.verdicts[next];
        stored = {!verdict.blame, verdict.violations.rows, verdict.error};
        if (const std::optional<Blame>& blame = verdict.blame) {
            stored.subquery = call.display(blame->step);
            stored.detail =
                sentence_for(call.query(), testable[next].rule, blame->step, blame->cause);
        }
        ++next;
    }
    return tests;
}

}  // namespace infine::pg
