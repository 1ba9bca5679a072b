#include "pg/backend/fence.h"

#include <new>
#include <utility>

#include "core/runtime/errors.h"
#include "pg/backend/entry_fence.h"
#include "pg/backend/limits.h"

namespace infine::pg {
namespace {

// The innermost running call's context. It outlives every subtransaction that the call starts.
MemoryContext call_context = nullptr;
int running_calls = 0;
bool is_whole_transaction = false;

// Not inlined, so that the frame which calls sigsetjmp has no exception handling of its own.
[[gnu::noinline]] void call_catching(void (*function)(void*), void* argument,
                                     std::exception_ptr* thrown) noexcept {
    try {
        function(argument);
    } catch (...) {
        *thrown = std::current_exception();
    }
}

// Whether the function raised a PostgreSQL error, which is then still on the error stack.
bool raises(void (*function)(void*), void* argument, std::exception_ptr* thrown) {
    volatile bool raised = false;
    PG_TRY();
    { call_catching(function, argument, thrown); }
    PG_CATCH();
    { raised = true; }
    PG_END_TRY();
    return raised;
}

// Moves the error off the error stack. Null if there is no memory even for that.
ErrorData* take_error() {
    ErrorData* data = nullptr;
    std::exception_ptr never_thrown;
    MemoryContextSwitchTo(call_context != nullptr ? call_context : TopTransactionContext);
    raises([](void* result) { *static_cast<ErrorData**>(result) = CopyErrorData(); },
           static_cast<void*>(&data), &never_thrown);
    FlushErrorState();
    return data;
}

// What ended a call. It has no destructor, so that the entry point may jump out of its scope.
struct Failure {
    enum class Cause : std::uint8_t { kNone, kError, kLimit, kOutOfMemory, kInternal };

    Cause cause = Cause::kNone;
    ErrorData* error = nullptr;
    Limit limit = Limit::kMemory;
    char message[256] = "unknown exception";
};

Datum run_on_steady_tables(PGFunction body, FunctionCallInfo fcinfo) {
    constexpr int kAttempts = 3;
    bool have_rows_changed = false;
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
        try {
            return body(fcinfo);
        } catch (const TablesChanged& changed) {
            have_rows_changed = changed.is_of_workers;
        }
    }
    if (have_rows_changed) {
        refuse(ERRCODE_T_R_SERIALIZATION_FAILURE,
               "a Citus worker committed changes during each of three attempts",
               "Use BEGIN ISOLATION LEVEL REPEATABLE READ, or make the call outside a transaction "
               "block.",
               "Under READ COMMITTED, each read of a shard may see other rows.");
    }
    refuse(ERRCODE_T_R_SERIALIZATION_FAILURE,
           "the query's tables changed during each of three attempts",
           "Call it again when no partition is being attached, and no schema renamed.");
}

Datum run_to_failure(PGFunction body, FunctionCallInfo fcinfo, Failure& failure) noexcept {
    using enum Failure::Cause;
    try {
        return run_on_steady_tables(body, fcinfo);
    } catch (const PgError& error) {
        failure.cause = kError;
        failure.error = error.data();
    } catch (const RolledBackError& error) {
        failure.cause = kError;
        failure.error = error.data();
    } catch (const LimitExceeded& exceeded) {
        failure.cause = kLimit;
        failure.limit = exceeded.limit();
    } catch (const std::bad_alloc&) {
        failure.cause = kOutOfMemory;
    } catch (const std::exception& exception) {
        failure.cause = kInternal;
        strlcpy(failure.message, exception.what(), sizeof failure.message);
    } catch (...) {
        failure.cause = kInternal;
    }
    return 0;
}

}  // namespace

void call_guarded(void (*function)(void*), void* argument) {
    MemoryContext context = CurrentMemoryContext;
    std::exception_ptr thrown;
    if (raises(function, argument, &thrown)) {
        ErrorData* data = take_error();
        MemoryContextSwitchTo(context);
        if (data == nullptr) {
            throw std::bad_alloc();
        }
        throw PgError(data);
    }
    if (thrown) {
        MemoryContextSwitchTo(context);
        std::rethrow_exception(thrown);
    }
}

void refuse(int sqlstate, const std::string& message, const std::string& hint,
            const std::string& detail) {
    guarded([&] {
        ereport(ERROR, errcode(sqlstate), errmsg_internal("%s", message.c_str()),
                detail.empty() ? 0 : errdetail_internal("%s", detail.c_str()),
                hint.empty() ? 0 : errhint("%s", hint.c_str()));
    });
    pg_unreachable();
}

bool is_call_a_whole_transaction() {
    return is_whole_transaction;
}

bool is_nested_call() {
    return running_calls > 1;
}

Datum run_fenced(PGFunction body, FunctionCallInfo fcinfo) {
    MemoryContext context =
        AllocSetContextCreate(CurrentMemoryContext, "infine call", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(context);
    MemoryContext outer_call = std::exchange(call_context, context);

    Failure failure;
    if (running_calls++ == 0) {
        is_whole_transaction = !IsTransactionBlock() && ActivePortal != nullptr &&
                               ActivePortal->commandTag != CMDTAG_DO &&
                               ActivePortal->commandTag != CMDTAG_CALL;
    }
    const Datum result = run_to_failure(body, fcinfo, failure);
    --running_calls;

    call_context = outer_call;
    MemoryContextSwitchTo(caller);
    // After an error, the context goes with its parent: resources that the abort has yet to
    // release may point into it.
    switch (failure.cause) {
        case Failure::Cause::kNone:
            break;
        case Failure::Cause::kError:
            raise_again(failure.error);
        case Failure::Cause::kLimit:
            raise_limit(failure.limit);
        case Failure::Cause::kOutOfMemory:
            raise_out_of_memory();
        case Failure::Cause::kInternal:
            elog(ERROR, "internal error in infine: %s", failure.message);
    }
    MemoryContextDelete(context);
    return result;
}

}  // namespace infine::pg
