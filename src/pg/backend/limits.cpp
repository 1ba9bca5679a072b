#include "pg/backend/limits.h"

#include "core/coding/coded_table.h"
#include "core/model/plan.h"
#include "pg/backend/settings.h"

namespace infine::pg {
namespace {

constexpr const char* kOutOfMemoryHint =
    "Select fewer columns or set max_lhs, and lower infine.max_memory to what the server can give.";

}  // namespace

void raise_limit(Limit limit) {
    switch (limit) {
        case Limit::kMemory:
            ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
                    errmsg("discovery needs more memory than infine.max_memory (%s)",
                           GetConfigOptionByName("infine.max_memory", nullptr, false)),
                    errhint("Select fewer columns, set max_lhs, or raise infine.max_memory."));
        case Limit::kMemoryOnly:
            ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
                    errmsg("this function needs more memory than infine.max_memory (%s)",
                           GetConfigOptionByName("infine.max_memory", nullptr, false)),
                    errdetail(
                        "It cannot leave the rows in the database, whatever infine.strategy says."),
                    errhint("Select fewer columns or rows, raise infine.max_memory, or use "
                            "infine_entities and infine_violations."));
        case Limit::kUnsteadyRows:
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

void raise_out_of_memory() {
    ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
            errdetail("The system refused memory before infine.max_memory was reached."),
            errhint("%s", kOutOfMemoryHint));
    pg_unreachable();
}

void raise_again(ErrorData* error) {
    if (error->sqlerrcode == ERRCODE_OUT_OF_MEMORY && error->hint == nullptr) {
        error->hint = const_cast<char*>(kOutOfMemoryHint);
    }
    ReThrowError(error);
}

}  // namespace infine::pg
