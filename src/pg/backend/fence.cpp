#include "pg/backend/fence.h"

#include <new>
#include <utility>

#include "core/coding/coded_table.h"
#include "core/model/plan.h"
#include "pg/backend/settings.h"

namespace infine::pg {
namespace {

constexpr const char* kOutOfMemoryHint =
    "Select fewer columns or set max_lhs, and lower infine.max_memory to what the server can give.";

// The raise functions jump out with a PostgreSQL error, so only run_fenced() may call them.
[[noreturn]] void raise_limit(Limit limit) {
    switch (limit) {
        case Limit::kMemory:
            ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
                    errmsg("discovery needs more memory than infine.max_memory (%s)",
                           GetConfigOptionByName("infine.max_memory", nullptr, false)),
                    errhint("Select fewer columns, set max_lhs, or raise infine.max_memory."));
        case Limit::kMemoryWithoutFallback:
            ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
                    errmsg("this function needs more memory than infine.max_memory (%s)",
                           GetConfigOptionByName("infine.max_memory", nullptr, false)),
                    errdetail(
                        "It cannot leave the rows in the database, whatever infine.strategy says."),
                    errhint("Select fewer columns or rows, raise infine.max_memory, or use "
                            "infine_entities and infine_violations."));
        case Limit::kInconsistentReads:
            ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                    errmsg("a table gave different rows in two reads"),
                    errhint("Write it as (SELECT * FROM t OFFSET 0) t, which is read once."));
        case Limit::kDependencies:
            ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                    errmsg("query has more dependencies than infine.max_dependencies (%d)",
                           settings.max_dependencies),
                    errhint("Select fewer columns, set max_lhs, or raise "
                            "infine.max_dependencies."));
        case Limit::kRowsPerStep:
            ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                    errmsg("a step of the query has more than %zu rows", kMaxRowsPerStep),
                    errhint("Add a condition that leaves fewer rows."));
        case Limit::kDepth:
            ereport(ERROR, errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
                    errmsg("steps of the query are nested more than %zu deep", kMaxDepth),
                    errhint("Add OFFSET 0 to a sub-select, which makes it a single step."));
    }
    pg_unreachable();
}

[[noreturn]] void raise_out_of_memory() {
    ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
            errdetail("The system refused memory before infine.max_memory was reached."),
            errhint("%s", kOutOfMemoryHint));
    pg_unreachable();
}

// Raises the error unchanged, except that PostgreSQL's own "out of memory" gains a hint.
[[noreturn]] void raise_again(ErrorData* error) {
    if (error->sqlerrcode == ERRCODE_OUT_OF_MEMORY && error->hint == nullptr) {
        error->hint = const_cast<char*>(kOutOfMemoryHint);
    }
    ReThrowError(error);
}

// The innermost call's context holds copied errors, since it outlives the call's subtransactions.
MemoryContext call_context = nullptr;
int running_calls = 0;
bool is_whole_transaction = false;

// This function is not inlined, so that the frame which calls sigsetjmp handles no exceptions.
[[gnu::noinline]] void call_catching(void (*function)(void*), void* argument,
                                     std::exception_ptr* thrown) noexcept {
    try {
        function(argument);
    } catch (...) {
        *thrown = std::current_exception();
    }
}

// Returns whether the function raised a PostgreSQL error, which then stays on the error stack.
bool raises(void (*function)(void*), void* argument, std::exception_ptr* thrown) {
    volatile bool raised = false;
    PG_TRY();
    { call_catching(function, argument, thrown); }
    PG_CATCH();
    { raised = true; }
    PG_END_TRY();
    return raised;
}

// Moves the error off the error stack. Returns null if there is no memory for the copy.
ErrorData* take_error() {
    ErrorData* data = nullptr;
    std::exception_ptr never_thrown;
    MemoryContextSwitchTo(call_context != nullptr ? call_context : TopTransactionContext);
    raises([](void* result) { *static_cast<ErrorData**>(result) = CopyErrorData(); },
           static_cast<void*>(&data), &never_thrown);
    FlushErrorState();
    return data;
}

// A Failure records what ended a call. It has no destructor, so a longjmp may leave its scope.
struct Failure {
    enum class Cause : std::uint8_t { kNone, kError, kLimit, kOutOfMemory, kInternal };

    Cause cause = Cause::kNone;
    ErrorData* error = nullptr;
    Limit limit = Limit::kMemory;
    char message[256] = "unknown exception";
};

Datum retry_if_tables_change(PGFunction body, FunctionCallInfo fcinfo) {
    constexpr int kAttempts = 3;
    bool have_rows_changed = false;
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
        try {
            return body(fcinfo);
        } catch (const TablesChanged& changed) {
            have_rows_changed = changed.is_on_citus_workers;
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

Datum run_catching_all(PGFunction body, FunctionCallInfo fcinfo, Failure& failure) noexcept {
    using enum Failure::Cause;
    try {
        return retry_if_tables_change(body, fcinfo);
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
    const Datum result = run_catching_all(body, fcinfo, failure);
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
