#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "core/model/options.h"
#include "pg/backend/postgres.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

struct Arguments {
    std::string query;
    Options options;
    Detail detail = Detail::kJoins;
};

// Reads (query text, nulls text, max_lhs integer) from argument `first` on, and the settings.
// It refuses bad values.
Arguments read_arguments(FunctionCallInfo fcinfo, int first = 0);

// The settings, for a query that does not come from an argument.
Arguments arguments_for(std::string query, NullRule nulls);

// As read_arguments() without max_lhs, from the arguments at these indexes.
Arguments read_query_and_nulls(FunctionCallInfo fcinfo, int query, int nulls);

// As read_query_and_nulls(), for a function that always looks through, and counts real rows.
Arguments read_for_all_steps(FunctionCallInfo fcinfo, int query, int nulls);

Arguments for_all_steps(Arguments arguments);

const char* name_of(NullRule nulls);
NullRule null_rule_named(std::string_view name);

// An integer that is not negative. NULL gives SIZE_MAX. The hint says what is `counted`.
std::size_t bound_argument(FunctionCallInfo fcinfo, int index, const std::string& name,
                           const std::string& counted);
std::size_t max_lhs_argument(FunctionCallInfo fcinfo, int index);

// A share of the rows, from 0 to 1.
double max_error_argument(FunctionCallInfo fcinfo, int index);

// One of the lower-case `choices`. Letter case and surrounding spaces do not count.
std::string_view choice_argument(FunctionCallInfo fcinfo, int index, const std::string& name,
                                 std::initializer_list<std::string_view> choices);

// The argument is not NULL.
std::string text_argument(FunctionCallInfo fcinfo, int index);

}  // namespace infine::pg
