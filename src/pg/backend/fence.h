// The error fence. longjmp must never skip a destructor, and an exception must never reach C.
#pragma once

#include <exception>
#include <string>
#include <type_traits>

#include "pg/backend/postgres.h"

namespace infine::pg {

// A PostgreSQL error on its way to the entry point, which throws it again unchanged.
// It may be swallowed only after a subtransaction around its cause has been rolled back.
class PgError : public std::exception {
  public:
    explicit PgError(ErrorData* data) : data_(data) {}
    ErrorData* data() const { return data_; }
    const char* what() const noexcept override { return data_->message; }

  private:
    ErrorData* data_;
};

void call_guarded(void (*function)(void*), void* argument);

// Runs code that may raise a PostgreSQL error, and turns that into a PgError. While `body` calls
// PostgreSQL, neither it nor its callees may hold an object with a destructor, even a temporary.
// It may throw.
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

}  // namespace infine::pg
