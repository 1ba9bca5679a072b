// Runs one generated SELECT through SPI, and classifies its errors.
//
// Each statement is parsed, rewritten for Citus, planned and run in its own read-only
// subtransaction, so a failure leaves the call able to go on. A plain scan goes to
// run_plain_scan(), and any other plan to the executor. The stage that was reached and the SQLSTATE
// decide whether an error is a row's (PgRowError), the statement's (PgRefusal) or the session's. A
// statement that Citus cannot run is tried once more on local copies of its tables, but never after
// a row has reached the sink.

#include "pg/reader/statement.h"

#include <algorithm>
#include <exception>
#include <functional>
#include <stdexcept>
#include <vector>

#include "pg/backend/error_causes.h"
#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/backend/postgres.h"
#include "pg/backend/settings.h"
#include "pg/backend/subtransaction.h"
#include "pg/reader/citus_rewrites.h"
#include "pg/reader/plain_scan.h"
#include "pg/reader/proven_keys.h"
#include "pg/reader/worker_snapshots.h"
#include "pg/trees/nodes.h"

namespace infine::pg {
namespace {

bool reads_settings(const NestedNode& nested) {
    const auto* call = NODE_AS(FuncExpr, nested.node);
    return call != nullptr &&
           (call->funcid == F_PG_SHOW_ALL_SETTINGS || call->funcid == F_CURRENT_SETTING_TEXT ||
            call->funcid == F_CURRENT_SETTING_TEXT_BOOL);
}

bool may_write(const NestedNode& nested) {
    const auto may_function_write = [](Oid function, void* /*context*/) {
        return function >= FirstNormalObjectId || func_volatile(function) == PROVOLATILE_VOLATILE;
    };
    return IsA(nested.node, CoerceToDomain) || guarded([&] {
               return check_functions_in_node(nested.node, may_function_write, nullptr);
           });
}

// InFine's subtransactions are read-only, which a query on the settings would notice. Such a query
// runs with the caller's transaction_read_only instead, if it calls nothing that could write.
bool needs_callers_read_only_flag(List* queries) {
    const std::vector<NestedNode> nodes = nodes_in(queries);
    return std::ranges::any_of(nodes, reads_settings) && std::ranges::none_of(nodes, may_write);
}

void check_spi(int code) {
    if (code < 0) {
        throw std::runtime_error(SPI_result_code_string(code));
    }
}

// Hands the executor's rows to a sink, and keeps the sink's exceptions from reaching C.
class Receiver : public DestReceiver {
  public:
    Receiver(RowSink& sink, Stage& stage)
        : DestReceiver{.receiveSlot = receive,
                       .rStartup = [](DestReceiver*, int, TupleDesc) {},
                       .rShutdown = [](DestReceiver*) {},
                       .rDestroy = [](DestReceiver*) {},
                       .mydest = DestNone},
          sink_(sink),
          stage_(stage) {}

    void rethrow_if_failed() const {
        if (thrown_) {
            std::rethrow_exception(thrown_);
        }
    }

  private:
    static bool receive(TupleTableSlot* row, DestReceiver* self) {
        auto& receiver = *static_cast<Receiver*>(self);
        receiver.stage_ = Stage::kDelivering;
        try {
            return receiver.sink_.accept(row);
        } catch (...) {
            receiver.thrown_ = std::current_exception();
        }
        // The exception may stand for an error, after which the executor must not go on.
        elog(ERROR, "could not accept a row");
    }

    RowSink& sink_;
    Stage& stage_;
    std::exception_ptr thrown_;
};

SPIPlanPtr parse(const Statement& statement) {
    return guarded([&] {
        // The end of the subtransaction restores these settings.
        if (statement.is_partitionwise) {
            set_local("enable_partitionwise_join", "on");
            set_local("enable_partitionwise_aggregate", "on");
        }
        check_spi(SPI_connect());
        for (EphemeralNamedRelation relation : statement.relations) {
            check_spi(SPI_register_relation(relation));
        }
        const int options = statement.needs_fixed_order ? 0 : CURSOR_OPT_PARALLEL_OK;
        SPIPlanPtr parsed = SPI_prepare_cursor(statement.sql.c_str(), 0, nullptr, options);
        check_spi(parsed == nullptr ? SPI_result : 0);
        if (!SPI_is_cursor_plan(parsed)) {
            throw std::logic_error("generated SQL is not one SELECT");
        }
        return parsed;
    });
}

const CachedPlanSource& source_of(SPIPlanPtr parsed) {
    return *static_cast<CachedPlanSource*>(linitial(SPI_plan_get_plan_sources(parsed)));
}

// Makes the plan that SPI will run, and turns off JIT in it, which takes longer than it saves on
// these scans. Changing the setting instead would show in a query that reads pg_settings.
Estimate plan(SPIPlanPtr parsed) {
    return guarded([&] {
        CachedPlan* cached = SPI_plan_get_cached_plan(parsed);
        auto* planned = linitial_node(PlannedStmt, cached->stmt_list);
        planned->jitFlags = PGJIT_NONE;
        const Estimate estimate{planned->planTree->plan_rows, planned->planTree->total_cost};
        ReleaseCachedPlan(cached, nullptr);
        return estimate;
    });
}

// Call it inside guarded().
bool try_plain_scan(const Statement& statement, SPIPlanPtr parsed, BlockSink& sink) {
    CachedPlan* cached = SPI_plan_get_cached_plan(parsed);
    auto* planned = linitial_node(PlannedStmt, cached->stmt_list);
    const bool is_plain = is_plain_scan(*planned);
    if (is_plain) {
        run_plain_scan(planned, statement.sql.c_str(), sink);
    }
    ReleaseCachedPlan(cached, nullptr);
    return is_plain;
}

// A scan of a large table would otherwise start where the last one stopped. The setting is left
// alone where it can be, since a query that reads pg_settings would see the change.
int execute_plan(const Statement& statement, SPIPlanPtr parsed, const SPIExecuteOptions& options) {
    return guarded([&] {
        if (!statement.needs_fixed_order) {
            return SPI_execute_plan_extended(parsed, &options);
        }
        const int level = NewGUCNestLevel();
        set_local("synchronize_seqscans", "off");
        const int code = SPI_execute_plan_extended(parsed, &options);
        AtEOXact_GUC(true, level);
        return code;
    });
}

// Starting the executor checks the privileges, and reads no row.
void start_only(const Statement& statement, SPIPlanPtr parsed) {
    guarded([&] {
        CachedPlan* cached = SPI_plan_get_cached_plan(parsed);
        QueryEnvironment* environment = create_queryEnv();
        for (EphemeralNamedRelation relation : statement.relations) {
            register_ENR(environment, relation);
        }
        QueryDesc* execution = CreateQueryDesc(
            linitial_node(PlannedStmt, cached->stmt_list), statement.sql.c_str(),
            GetActiveSnapshot(), InvalidSnapshot, None_Receiver, nullptr, environment, 0);
        ExecutorStart(execution, EXEC_FLAG_EXPLAIN_ONLY);
        ExecutorEnd(execution);
        FreeQueryDesc(execution);
        ReleaseCachedPlan(cached, nullptr);
    });
}

using Use = std::function<void(SPIPlanPtr, Stage&)>;

void with_parsed(const Statement& statement, const Use& use);

[[noreturn]] void throw_by_cause(const Statement& statement, const PgError& error, ErrorCause cause,
                                 Stage stage) {
    if (cause == ErrorCause::kEnvironment) {
        throw error;
    }
    if (cause == ErrorCause::kStatement) {
        throw PgRefusal(error.data());
    }
    // A grant may have been revoked since the call began.
    if (stage >= Stage::kRunning && error.data()->sqlerrcode == ERRCODE_INSUFFICIENT_PRIVILEGE) {
        with_parsed(statement, [&](SPIPlanPtr parsed, Stage&) { start_only(statement, parsed); });
    }
    throw PgRowError(error.data());
}

// After an error, the rollback closes the SPI connection and frees all that it holds. `use` says
// when it starts to run the statement. Returns the tables to copy, if Citus cannot run it.
std::vector<TableRead> try_with_parsed(const Statement& statement, const Use& use,
                                       const std::vector<EphemeralNamedRelation>& copies) {
    Stage stage = Stage::kParsing;
    std::vector<TableRead> reads;
    const auto may_copy = [&] {
        return statement.copy_of && !reads.empty() &&
               std::ranges::all_of(reads, &TableRead::can_be_copied);
    };
    try {
        const OnlyProvenKeys only_proven_keys;
        in_read_only_subtransaction([&] {
            SPIPlanPtr parsed = parse(statement);
            auto* query = linitial_node(Query, source_of(parsed).query_list);
            if (const MemoryScope scope(source_of(parsed).query_context); !copies.empty()) {
                read_copies(query, copies);
            } else if (reads = citus_reads_in(query); !reads.empty()) {
                hide_padded_distribution_columns(query);
                // Local copies are preferred to a repartition join, which Citus runs outside the
                // transaction, and anew for each statement.
                if (may_copy()) {
                    guarded([] { set_local("citus.enable_repartition_joins", "off"); });
                }
            }
            if (statement.relations.empty() || !may_copy()) {
                const WorkerIsolation isolation;
                stage = Stage::kPlanning;
                use(parsed, stage);
                reads.clear();
            }
            check_spi(guarded(SPI_finish));
        });
    } catch (const PgError& error) {
        // Citus gives many of its refusals no SQLSTATE of their own.
        const ErrorCause cause =
            !reads.empty() && error.data()->sqlerrcode == ERRCODE_INTERNAL_ERROR
                ? ErrorCause::kStatement
                : cause_of(*error.data(), stage);
        // An error of Citus's own may look like a row's error. A true row error will recur on the
        // copies.
        if (cause == ErrorCause::kEnvironment || stage == Stage::kDelivering || !may_copy()) {
            throw_by_cause(statement, error, cause, stage);
        }
    }
    return reads;
}

void with_parsed(const Statement& statement, const Use& use) {
    std::vector<EphemeralNamedRelation> copies;
    for (const TableRead& read : try_with_parsed(statement, use, {})) {
        copies.push_back(statement.copy_of(read));
    }
    if (copies.empty()) {
        return;
    }
    Statement local = statement;
    for (EphemeralNamedRelation copy : copies) {
        if (std::ranges::count(local.relations, copy) == 0) {
            local.relations.push_back(copy);
        }
    }
    try_with_parsed(local, use, copies);
}

}  // namespace

void execute(const Statement& statement, RowSink& sink) {
    const bool was_read_only = XactReadOnly;
    with_parsed(statement, [&](SPIPlanPtr parsed, Stage& stage) {
        XactReadOnly = was_read_only || !needs_callers_read_only_flag(source_of(parsed).query_list);
        const Estimate estimate = plan(parsed);
        stage = Stage::kRunning;
        sink.begin(source_of(parsed).resultDesc, statement.expected_rows.value_or(estimate.rows));

        auto* block_sink = dynamic_cast<BlockSink*>(&sink);
        if (block_sink != nullptr && !statement.needs_fixed_order &&
            guarded([&] { return try_plain_scan(statement, parsed, *block_sink); })) {
            return;
        }
        Receiver receiver(sink, stage);
        SPIExecuteOptions options{};
        options.read_only = true;
        options.dest = &receiver;
        try {
            check_spi(execute_plan(statement, parsed, options));
        } catch (const PgError&) {
            receiver.rethrow_if_failed();
            throw;
        }
    });
}

Estimate plan_only(const Statement& statement) {
    Estimate estimate;
    with_parsed(statement, [&](SPIPlanPtr parsed, Stage&) { estimate = plan(parsed); });
    return estimate;
}

std::vector<ColumnType> column_types(const Statement& statement) {
    std::vector<ColumnType> types;
    with_parsed(statement, [&](SPIPlanPtr parsed, Stage&) {
        TupleDesc columns = source_of(parsed).resultDesc;
        for (int index = 0; index < columns->natts; ++index) {
            const FormData_pg_attribute& column = *TupleDescAttr(columns, index);
            types.push_back({column.atttypid, column.attcollation, column.atttypmod});
        }
    });
    return types;
}

}  // namespace infine::pg
