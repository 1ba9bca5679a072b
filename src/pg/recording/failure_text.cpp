#include "pg/recording/failure_text.h"

#include <algorithm>
#include <array>
#include <string_view>

namespace infine::pg {
namespace {

// The starts of untranslated messages whose arguments are all names from the catalog.
constexpr auto kMessagesOfNames = std::to_array<std::string_view>(
    {"permission denied for ", "could not connect to server \"%s\"", "user mapping not found for ",
     "materialized view \"%s\" has not been populated",
     "query would be affected by row-level security policy"});

struct Condition {
    // A SQLSTATE, or its class. The first that matches counts.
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

}  // namespace

std::string without_values(const ErrorData& error, bool is_of_row) {
    const std::string_view format = error.message_id != nullptr ? error.message_id : "";
    const auto starts_format = [&](std::string_view start) { return format.starts_with(start); };
    if (std::ranges::any_of(kMessagesOfNames, starts_format)) {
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

}  // namespace infine::pg
