#include "pg/call/arguments.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "pg/backend/fence.h"
#include "pg/backend/settings.h"
#include "pg/parsing/typed_text.h"

namespace infine::pg {
namespace {

enum ArgumentIndex : std::uint8_t { kQuery, kNulls, kMaxLhs };

std::string query_argument(FunctionCallInfo fcinfo, int index) {
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "query must not be null",
               "Give one SELECT, or the name of a table or view.");
    }
    return text_argument(fcinfo, index);
}

}  // namespace

std::string text_argument(FunctionCallInfo fcinfo, int index) {
    assert(!PG_ARGISNULL(index));
    return guarded([&] { return text_to_cstring(PG_GETARG_TEXT_PP(index)); });
}

std::size_t bound_argument(FunctionCallInfo fcinfo, int index, const std::string& name,
                           const std::string& counted) {
    if (PG_ARGISNULL(index)) {
        return SIZE_MAX;
    }
    if (PG_GETARG_INT32(index) < 0) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, name + " must not be negative",
               "Give the most " + counted + ", or NULL for no bound.");
    }
    return PG_GETARG_INT32(index);
}

std::size_t max_lhs_argument(FunctionCallInfo fcinfo, int index) {
    return bound_argument(fcinfo, index, "max_lhs", "columns that a left side may have");
}

double max_error_argument(FunctionCallInfo fcinfo, int index) {
    constexpr const char* kHint =
        "Give the share of rows that may break a dependency: 0.01 for 1%, or 0 for exact ones.";
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "max_error must not be null", kHint);
    }
    const double max_error = PG_GETARG_FLOAT8(index);
    if (std::isnan(max_error) || max_error < 0 || max_error > 1) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "max_error must be between 0 and 1", kHint);
    }
    if (max_error == 1) {
        guarded([] {
            ereport(NOTICE,
                    errmsg("max_error 1 allows 100%% of the rows to break a dependency, so every "
                           "column counts as constant"),
                    errhint("For 1%%, use max_error => 0.01."));
        });
    }
    return max_error;
}

std::string_view choice_argument(FunctionCallInfo fcinfo, int index, const std::string& name,
                                 std::initializer_list<std::string_view> choices) {
    std::string hint;
    for (const std::string_view choice : choices) {
        hint.append(hint.empty() ? "Use '" : " or '").append(choice).append("'");
    }
    hint += '.';
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, name + " must not be null", hint);
    }
    const std::string typed = text_argument(fcinfo, index);
    std::string word = trimmed(typed);
    // The folding ignores the locale, because a Turkish one has another small letter for I.
    std::ranges::transform(word, word.begin(), pg_ascii_tolower);
    const auto* found = std::ranges::find(choices, word);
    if (found == choices.end()) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "invalid value for " + name + ": \"" + typed + '"',
               hint);
    }
    return *found;
}

const char* name_of(NullRule nulls) {
    return nulls == NullRule::kEqual ? "equal" : "distinct";
}

NullRule null_rule_named(std::string_view name) {
    return name == "equal" ? NullRule::kEqual : NullRule::kDistinct;
}

Arguments read_query_and_nulls(FunctionCallInfo fcinfo, int query, int nulls) {
    std::string text = query_argument(fcinfo, query);
    return arguments_for(std::move(text), null_rule_named(choice_argument(fcinfo, nulls, "nulls",
                                                                          {"equal", "distinct"})));
}

Arguments arguments_for(std::string query, NullRule nulls) {
    Arguments arguments;
    arguments.query = std::move(query);
    arguments.options.nulls = nulls;
    arguments.options.max_dependencies = settings.max_dependencies;
    arguments.options.strategy = static_cast<Strategy>(settings.strategy);
    arguments.options.sample_rows = settings.sample_rows;
    arguments.detail = settings.provenance != 0 ? Detail::kAllSteps : Detail::kJoins;
    return arguments;
}

Arguments read_for_all_steps(FunctionCallInfo fcinfo, int query, int nulls) {
    return for_all_steps(read_query_and_nulls(fcinfo, query, nulls));
}

Arguments for_all_steps(Arguments arguments) {
    arguments.detail = Detail::kAllSteps;
    arguments.options.applies_distinct = true;
    return arguments;
}

Arguments read_arguments(FunctionCallInfo fcinfo, int first) {
    Arguments arguments = read_query_and_nulls(fcinfo, first + kQuery, first + kNulls);
    arguments.options.max_lhs = max_lhs_argument(fcinfo, first + kMaxLhs);
    return arguments;
}

}  // namespace infine::pg
