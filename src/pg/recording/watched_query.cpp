#include "pg/recording/watched_query.h"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "core/questions/verify.h"
#include "pg/backend/error_causes.h"
#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/backend/postgres.h"
#include "pg/backend/settings.h"
#include "pg/backend/snapshot.h"
#include "pg/backend/subtransaction.h"
#include "pg/call/messages.h"
#include "pg/call/rule_arguments.h"
#include "pg/parsing/pinned_text.h"

namespace infine::pg {
namespace {

// An error whose untranslated message starts with one of these texts names only catalog objects, so
// the message reveals no data value.
constexpr auto kMessagesWithoutValues = std::to_array<std::string_view>(
    {"permission denied for ", "could not connect to server \"%s\"", "user mapping not found for ",
     "materialized view \"%s\" has not been populated",
     "query would be affected by row-level security policy"});

struct Condition {
    // This is a SQLSTATE or its class. The first matching entry of kConditions is used.
    std::string_view sqlstate;
    std::string_view words;
};

constexpr auto kConditions = std::to_array<Condition>({
    {"08", "the connection to another server failed"},
    {"0A", "a feature is not supported"},
    {"21", "a sub-query returns more than one row"},
    {"22003", "a number is out of range"},
    {"22007", "a text is not a date or time"},
    {"22008", "a date or time is out of range"},
    {"22012", "division by zero"},
    {"22P02", "a text is not valid input for its type"},
    {"22", "a value is not valid"},
    {"23", "a value breaks a constraint"},
    {"25006", "a function in the query tries to write"},
    {"42501", "permission denied"},
    {"42703", "a column does not exist"},
    {"42883", "a function or operator does not exist"},
    {"42P01", "a table does not exist"},
    {"42", "a statement is not valid"},
    {"54", "a limit on size is exceeded"},
    {"57", "another server is stopping or starting"},
    {"HV", "a foreign table cannot be read"},
    {"P0", "a function raises an exception"},
    {"", "run the query to see the message"},
});

std::string with_dots_for_arguments(std::string_view format) {
    std::string text;
    while (!format.empty()) {
        const bool is_argument = format.front() == '%';
        text += is_argument ? "..." : format.substr(0, 1);
        format.remove_prefix(
            is_argument ? std::min(format.find_first_of("cdfgmsux%", 1), format.size() - 1) + 1
                        : 1);
    }
    return text;
}

// Words the error as a sentence without data values, so that it may be stored. A message may quote
// a row, even when the planner or another server raises it, so its arguments are left out unless
// they are known to be names from the catalog.
std::string without_values(const ErrorData& error, bool is_of_row) {
    const std::string_view format = error.message_id != nullptr ? error.message_id : "";
    const auto starts_format = [&](std::string_view start) { return format.starts_with(start); };
    if (std::ranges::any_of(kMessagesWithoutValues, starts_format)) {
        return error.message;
    }
    const std::string sqlstate = unpack_sql_state(error.sqlerrcode);
    std::string words = with_dots_for_arguments(format);
    // RAISE, a parallel worker and a foreign server each pass on a finished message.
    if (words.find_first_not_of(".: ") == std::string::npos) {
        words = std::ranges::find_if(kConditions, [&](const Condition& condition) {
                    return sqlstate.starts_with(condition.sqlstate);
                })->words;
    }
    return (is_of_row ? "a row raises error " : "the query raises error ") + sqlstate + ": " +
           words;
}

// These settings, besides search_path, can make the same text give other rows: they decide how
// literals are read, how values become text, and what some operators match.
constexpr auto kSemanticSettings =
    std::to_array<const char*>({"array_nulls",
                                "backslash_quote",
                                "bytea_output",
                                "datestyle",
                                "default_text_search_config",
                                "extra_float_digits",
                                "gin_fuzzy_search_limit",
                                "intervalstyle",
                                "lc_monetary",
                                "lc_numeric",
                                "lc_time",
                                "pg_trgm.similarity_threshold",
                                "pg_trgm.strict_word_similarity_threshold",
                                "pg_trgm.word_similarity_threshold",
                                "quote_all_identifiers",
                                "row_security",
                                "standard_conforming_strings",
                                "timezone",
                                "timezone_abbreviations",
                                "transform_null_equals",
                                "xmlbinary",
                                "xmloption"});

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
    // pg_temp is named last, because it would otherwise be searched first.
    return path + "pg_temp";
}

// Returns null unless the setting exists and the current role may set it, as infine_verify will
// have to.
const char* value_to_pin(const char* name) {
    return guarded([&] {
        const char* value = GetConfigOption(name, true, true);
        value = value != nullptr ? pstrdup(value) : nullptr;
        const bool may_set =
            value != nullptr && set_config_option(name, value, PGC_USERSET, PGC_S_SESSION,
                                                  GUC_ACTION_SAVE, false, DEBUG5, false) != 0;
        return may_set ? value : nullptr;
    });
}

void apply_settings(const Watch& watch) {
    guarded([&] { set_local("search_path", watch.search_path.c_str()); });
    for (const auto& setting : watch.settings) {
        // A copy of the database may be on a machine that lacks a locale, which few queries need.
        guarded([&] {
            set_config_option(setting.first.c_str(), setting.second.c_str(), PGC_USERSET,
                              PGC_S_SESSION, GUC_ACTION_SAVE, true, WARNING, false);
        });
    }
}

void in_session_of(const Watch& watch, const std::function<void()>& body) {
    in_read_only_subtransaction([&] {
        const ScratchMemory scratch;
        Oid role = InvalidOid;
        int context = 0;
        GetUserIdAndSecContext(&role, &context);
        // After an error, the rollback restores the security context and the settings.
        SetUserIdAndSecContext(
            role, context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION);
        const int level = guarded(NewGUCNestLevel);
        apply_settings(watch);
        body();
        guarded([&] { AtEOXact_GUC(false, level); });
        SetUserIdAndSecContext(role, context);
    });
}

// The parser reads no row, so its message that a table or column is gone may be stored whole.
std::optional<std::string> unresolved_name(const Watch& watch) {
    try {
        in_session_of(watch, [&] { resolve_names(watch.query); });
    } catch (const PgError& error) {
        if (is_session_error(*error.data())) {
            throw;
        }
        if (ERRCODE_TO_CATEGORY(error.data()->sqlerrcode) ==
                ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION ||
            error.data()->sqlerrcode == ERRCODE_UNDEFINED_SCHEMA) {
            return error.what();
        }
    }
    return std::nullopt;
}

}  // namespace

void pin_query(Watch& watch, const std::string& statement) {
    watch.query = pinned_text(statement);
    watch.search_path = current_search_path();
    watch.settings.clear();
    const auto pin = [&](const char* name) {
        const char* value = value_to_pin(name);
        return value != nullptr && watch.settings.emplace(name, value).second;
    };
    std::ranges::for_each(kSemanticSettings, pin);
    for (const std::string& name : settings_read_by(statement)) {
        // Only an application's settings, whose names have a dot, are stored here. The server's
        // settings outside kSemanticSettings describe the session, and not the query.
        if (name.find('.') != std::string::npos && pin(name.c_str())) {
            guarded([&] {
                ereport(NOTICE,
                        errmsg("the query reads the setting \"%s\", so its value is stored with "
                               "the watch",
                               name.c_str()),
                        errhint("If it is a secret, or each job should choose it, read it in a "
                                "function and call infine_watch again."));
            });
        }
    }
}

void with_watched_query(const Watch& watch, const std::function<void(Call&)>& use) {
    in_session_of(watch, [&] {
        Call call(for_all_steps(arguments_for(watch.query, watch.nulls)));
        require_storage_of_snapshot(call.query().relations());
        use(call);
        call.close();
    });
}

std::optional<std::string> failure_of(const Watch& watch, const std::function<void(Call&)>& use) {
    const ErrorData* error = nullptr;
    try {
        with_watched_query(watch, use);
        return std::nullopt;
    } catch (const PgRowError& of_row) {
        return without_values(*of_row.data(), true);
    } catch (const PgRefusal& refusal) {
        error = refusal.data();
    } catch (const PgError& other) {
        if (is_session_error(*other.data())) {
            throw;
        }
        error = other.data();
    }
    return unresolved_name(watch).value_or(without_values(*error, false));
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
