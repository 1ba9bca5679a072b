#include "pg/backend/error_causes.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// These lists hold SQLSTATEs, or their classes. In an outage, another server or a file is
// unreachable or damaged.
constexpr auto kOutageStates =
    std::to_array<std::string_view>({"08", "57", "HV", "XX001", "XX002"});
constexpr auto kStatementStates =
    std::to_array<std::string_view>({"0A", "42", "54001", "54011", "54023"});
constexpr auto kSessionStates = std::to_array<std::string_view>(
    {"25P03", "25P04", "40", "53", "55006", "55P03", "57014", "58000", "58030", "72", "F0"});

// postgres_fdw and Citus pass on the errors of remote servers from these source files.
constexpr auto kRelayingFiles =
    std::to_array<std::string_view>({"connection.c", "remote_commands.c"});

std::string_view file_of(const ErrorData& error) {
    return error.filename != nullptr ? error.filename : "";
}

// PostgreSQL runs some full joins only if a later condition makes them one-sided. An opaque step
// with such a join has no rows of its own, like one that divides by zero.
bool is_unsupported_full_join(const ErrorData& error) {
    return error.sqlerrcode == ERRCODE_FEATURE_NOT_SUPPORTED && file_of(error) == "joinrels.c";
}

}  // namespace

bool is_session_error(const ErrorData& error) {
    const std::string_view sqlstate = unpack_sql_state(error.sqlerrcode);
    const bool is_worker_lost = error.sqlerrcode == ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE &&
                                file_of(error) == "parallel.c";
    return is_worker_lost || std::ranges::any_of(kSessionStates, [&](std::string_view start) {
               return sqlstate.starts_with(start);
           });
}

ErrorCause cause_of(const ErrorData& error, Stage stage) {
    const std::string_view sqlstate = unpack_sql_state(error.sqlerrcode);
    const auto matches = [&](std::string_view start) { return sqlstate.starts_with(start); };
    // In an endless recursion of calls, a retry at every level would take exponential time.
    const bool is_too_deep = error.sqlerrcode == ERRCODE_STATEMENT_TOO_COMPLEX && is_nested_call();
    if (is_too_deep || is_session_error(error) || std::ranges::any_of(kOutageStates, matches)) {
        return ErrorCause::kEnvironment;
    }
    // Only some SQLSTATEs of planning are refusals, because folding a constant can fail as a row
    // does. A relayed error may come from a remote planner, whatever the local stage is.
    const bool may_be_planning =
        stage == Stage::kPlanning || std::ranges::count(kRelayingFiles, file_of(error)) > 0;
    const bool is_refusal = may_be_planning && std::ranges::any_of(kStatementStates, matches) &&
                            !is_unsupported_full_join(error);
    return stage == Stage::kParsing || is_refusal ? ErrorCause::kStatement : ErrorCause::kRow;
}

}  // namespace infine::pg
