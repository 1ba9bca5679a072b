// The error fence converts between PostgreSQL errors and C++ exceptions. A longjmp must never skip
// a destructor, and an exception must never reach C. guarded() turns an error into a PgError, and
// run_fenced() raises the error again at the entry point of the SQL function.
#pragma once

#include <exception>
#include <string>
#include <type_traits>

#include "core/runtime/errors.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// A PgError carries a PostgreSQL error to the entry point, which raises it again unchanged. Code
// may swallow a PgError only after rolling back a subtransaction around its cause.
class PgError : public std::exception {
  public:
    explicit PgError(ErrorData* data) : data_(data) {}
    ErrorData* data() const { return data_; }
    const char* what() const noexcept override { return data_->message; }

  private:
    ErrorData* data_;
};

void call_guarded(void (*function)(void*), void* argument);

// Runs code that may raise a PostgreSQL error, and turns the error into a PgError. While `body`
// calls PostgreSQL, neither `body` nor its callees may hold an object with a destructor, even a
// temporary. `body` may throw exceptions.
template <typename Body>
auto guarded(Body body) {
    using Result = std::invoke_result_t<Body&>;
    if constexpr (std::is_void_v<Result>) {
        call_guarded([](void* argument) { (*static_cast<Body*>(argument))(); }, &body);
    } else {
        static_assert(std::is_trivially_copyable_v<Result>);
        Result result{};
        guarded([&] { result = body(); });
        return result;
    }
}

// Throws a PgError, as ereport(ERROR) would raise it.
[[noreturn]] void refuse(int sqlstate, const std::string& message, const std::string& hint,
                         const std::string& detail = {});

// A RolledBackError is an error whose subtransaction has been rolled back, so the core may try
// another way to read. If the core gives up, the caller gets the original error.
class RolledBackError {
  public:
    explicit RolledBackError(ErrorData* data) : data_(data) {}
    ErrorData* data() const { return data_; }

  private:
    ErrorData* data_;
};

template <typename Cause>
struct PgReadError : Cause, RolledBackError {
    using RolledBackError::RolledBackError;
};
using PgRowError = PgReadError<RowError>;
using PgRefusal = PgReadError<ReadError>;

// A call throws TablesChanged, after releasing what it held, if its reads may not all have seen the
// same tables. run_fenced() then runs the call again.
struct TablesChanged : std::exception {
    explicit TablesChanged(bool is_on_citus_workers) : is_on_citus_workers(is_on_citus_workers) {}

    // If this flag is set, only rows on Citus's workers may have changed, and not the catalog.
    bool is_on_citus_workers;
};

// Returns whether the statement that made this call is alone in its transaction.
bool is_call_a_whole_transaction();

// Returns whether this call comes from the query of another InFine call.
bool is_nested_call();

// Runs the body of a SQL function in a memory context of its own. Whatever it throws is raised as
// a PostgreSQL error, after every destructor has run.
Datum run_fenced(PGFunction body, FunctionCallInfo fcinfo);

}  // namespace infine::pg
