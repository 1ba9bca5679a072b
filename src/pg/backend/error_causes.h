// Whom to blame for an error of one of our statements.
#pragma once

#include <cstdint>

#include "pg/backend/postgres.h"

namespace infine::pg {

enum class ErrorCause : std::uint8_t {
    // A cancel, a lost connection, a full disk: no other statement would do better.
    kSurroundings,
    // The server, or one behind it, does not take the statement.
    kStatement,
    // An expression fails on some value. A function may raise any SQLSTATE for that.
    kRow,
};

// The last begins with the first row of the result.
enum class Stage : std::uint8_t { kParsing, kPlanning, kRunning, kDelivering };

ErrorCause cause_of(const ErrorData& error, Stage stage);

// Whether the error says nothing of the query or its tables: a cancel, a timeout, a deadlock, or a
// lack of memory, disk or workers.
bool is_trouble_in_session(const ErrorData& error);

}  // namespace infine::pg
