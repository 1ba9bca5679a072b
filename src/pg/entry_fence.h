// The outer side of the error fence, where exceptions become PostgreSQL errors again.
#pragma once

#include "core/runtime/errors.h"
#include "pg/postgres.h"

namespace infine::pg {

// A row error whose subtransaction is rolled back. If the core gives up, the caller gets `data`.
class PgRowError : public RowError {
  public:
    explicit PgRowError(ErrorData* data) : data_(data) {}
    ErrorData* data() const { return data_; }
    const char* what() const noexcept override { return data_->message; }

  private:
    ErrorData* data_;
};

// Runs the body of a SQL function in a memory context of its own. Whatever it throws is raised as
// a PostgreSQL error, after every destructor has run.
void run_fenced(void (*body)(FunctionCallInfo), FunctionCallInfo fcinfo);

}  // namespace infine::pg
