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

// Takes the options from the settings, for a query that does not come from an argument.
Arguments arguments_for(std::string query, NullRule nulls);

// Reads the query and nulls arguments at these indexes, and the settings.
Arguments read_query_and_nulls(FunctionCallInfo fcinfo, int query, int nulls);

// Reads as read_query_and_nulls() does, for a function that always analyses every step and applies
// DISTINCT.
Arguments read_for_all_steps(FunctionCallInfo fcinfo, int query, int nulls);

Arguments for_all_steps(Arguments arguments);

const char* name_of(NullRule nulls);
NullRule null_rule_named(std::string_view name);

// Reads an integer that must not be negative, and returns SIZE_MAX for NULL. `counted` tells the
// hint what the integer counts.
std::size_t bound_argument(FunctionCallInfo fcinfo, int index, const std::string& name,
                           const std::string& counted);
std::size_t max_lhs_argument(FunctionCallInfo fcinfo, int index);

// Reads a share of the rows, from 0 to 1.
double max_error_argument(FunctionCallInfo fcinfo, int index);

// Reads one of the lower-case `choices`, ignoring letter case and surrounding spaces.
std::string_view choice_argument(FunctionCallInfo fcinfo, int index, const std::string& name,
                                 std::initializer_list<std::string_view> choices);

// The argument must not be NULL.
std::string text_argument(FunctionCallInfo fcinfo, int index);

}  // namespace infine::pg
