// The outer side of the error fence, where exceptions become PostgreSQL errors again.
#pragma once

#include "core/runtime/errors.h"
#include "pg/backend/fence.h"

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
struct TablesChanged : std::exception {
    explicit TablesChanged(bool is_of_workers) : is_of_workers(is_of_workers) {}

    // Only the rows may have changed, on Citus's workers.
    bool is_of_workers;
};

// Whether no other statement shares the transaction of the one that has made this call.
bool is_call_a_whole_transaction();

// Whether the query of another call has made this one.
bool is_nested_call();

// Runs the body of a SQL function in a memory context of its own. Whatever it throws is raised as
// a PostgreSQL error, after every destructor has run.
Datum run_fenced(PGFunction body, FunctionCallInfo fcinfo);

}  // namespace infine::pg
