// An error's cause decides whether the reader gives up, tries another statement, or blames a row.
#pragma once

#include <cstdint>

#include "pg/backend/postgres.h"

namespace infine::pg {

enum class ErrorCause : std::uint8_t {
    // After a cancel, a lost connection or a full disk, no other statement would do better.
    kEnvironment,
    // The server, or a remote server behind it, rejects the statement itself.
    kStatement,
    // An expression fails on some value. A function may raise any SQLSTATE for that.
    kRow,
};

// A stage says how far a statement got. kDelivering begins with the first row of the result.
enum class Stage : std::uint8_t { kParsing, kPlanning, kRunning, kDelivering };

ErrorCause cause_of(const ErrorData& error, Stage stage);

// Returns whether the error says nothing about the query or its tables, as with a cancel, a
// timeout, a deadlock, or a lack of memory, disk or workers.
bool is_session_error(const ErrorData& error);

}  // namespace infine::pg
