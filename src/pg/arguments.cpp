#include "pg/arguments.h"

#include "pg/fence.h"

extern "C" {
#include "infine.h"
#include "utils/builtins.h"
}

namespace infine::pg {
namespace {

static_assert(INFINE_STRATEGY_AUTO == static_cast<int>(Strategy::kAuto) &&
              INFINE_STRATEGY_MEMORY == static_cast<int>(Strategy::kMemory) &&
              INFINE_STRATEGY_DATABASE == static_cast<int>(Strategy::kDatabase));

enum ArgumentIndex : std::uint8_t { kQuery, kNulls, kMaxLhs };

std::string query_argument(FunctionCallInfo fcinfo, int index) {
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "query must not be null",
               "Give one SELECT, or the name of a table or view.");
    }
    return text_argument(fcinfo, index);
}

NullRule nulls_argument(FunctionCallInfo fcinfo, int index) {
    constexpr const char* kHint = "Use 'equal' or 'distinct'.";
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "nulls must not be null", kHint);
    }
    const std::string rule = text_argument(fcinfo, index);
    if (rule != "equal" && rule != "distinct") {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "invalid value for nulls: \"" + rule + '"', kHint);
    }
    return rule == "equal" ? NullRule::kEqual : NullRule::kDistinct;
}

}  // namespace

std::string text_argument(FunctionCallInfo fcinfo, int index) {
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

Arguments read_query_and_nulls(FunctionCallInfo fcinfo, int query, int nulls) {
    Arguments arguments;
    arguments.query = query_argument(fcinfo, query);
    arguments.options.nulls = nulls_argument(fcinfo, nulls);
    arguments.options.max_dependencies = infine_max_dependencies;
    arguments.options.strategy = static_cast<Strategy>(infine_strategy);
    arguments.options.sample_rows = infine_sample_rows;
    return arguments;
}

Arguments read_arguments(FunctionCallInfo fcinfo, int first) {
    Arguments arguments = read_query_and_nulls(fcinfo, first + kQuery, first + kNulls);
    arguments.options.max_lhs = max_lhs_argument(fcinfo, first + kMaxLhs);
    return arguments;
}

}  // namespace infine::pg
