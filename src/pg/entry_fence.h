// The outer side of the error fence, where exceptions become PostgreSQL errors again.
#pragma once

#include <string>

#include "core/runtime/errors.h"
#include "pg/memory_scope.h"
#include "pg/name_datums.h"
#include "pg/postgres.h"

extern "C" {
#include "utils/memutils.h"
}

namespace infine::pg {

// An error whose subtransaction is rolled back. If the core gives up, the caller gets `data`.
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

// The reads of a call may not all have seen the same tables, and it has released what it held.
// run_fenced() then runs it again.
class TablesChanged : public std::exception {};

// Runs the body of a SQL function in a memory context of its own. Whatever it throws is raised as
// a PostgreSQL error, after every destructor has run.
void run_fenced(void (*body)(FunctionCallInfo), FunctionCallInfo fcinfo);

// The same, for a function that returns a bigint.
template <int64 (*kBody)(FunctionCallInfo)>
int64 run_fenced_for_bigint(FunctionCallInfo fcinfo) {
    // A nested call has returned before the outer one sets it.
    static int64 result = 0;
    run_fenced([](FunctionCallInfo call) { result = kBody(call); }, fcinfo);
    return result;
}

// The same, for a function that returns text.
template <std::string (*kBody)(FunctionCallInfo)>
Datum run_fenced_for_text(FunctionCallInfo fcinfo) {
    static Datum result = 0;
    run_fenced(
        [](FunctionCallInfo call) {
            MemoryContext caller = MemoryContextGetParent(CurrentMemoryContext);
            const std::string text = kBody(call);
            const MemoryScope scope(caller);
            result = text_datum(text);
        },
        fcinfo);
    return result;
}

}  // namespace infine::pg
