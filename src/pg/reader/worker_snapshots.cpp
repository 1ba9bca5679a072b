#include "pg/reader/worker_snapshots.h"

#include <algorithm>

#include "pg/backend/citus.h"
#include "pg/backend/fence.h"
#include "pg/reader/statement.h"

namespace infine::pg {
namespace {

// This is the start time of the last transaction in which the workers kept their snapshots.
TimestampTz isolated_transaction = 0;

bool are_workers_isolated() {
    return isolated_transaction == GetCurrentTransactionStartTimestamp();
}

class TextSink final : public RowSink {
  public:
    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}

    bool accept(TupleTableSlot* row) override {
        bool is_null = false;
        const Datum value = slot_getattr(row, 1, &is_null);
        const char* line = is_null ? "" : TextDatumGetCString(value);
        lines.append(line).push_back('\n');
        return true;
    }

    std::string lines;
};

std::string text_of(const std::string& sql) {
    TextSink sink;
    execute({sql, {}}, sink);
    return sink.lines;
}

bool have_workers_begun() {
    return !text_of(
                "SELECT 'yes'::pg_catalog.text FROM pg_catalog.get_current_transaction_id() "
                "WHERE transaction_number OPERATOR(pg_catalog.<>) 0")
                .empty();
}

// A snapshot changes whenever a transaction that has written ends.
std::string snapshots_of_workers() {
    return text_of(
        "SELECT result FROM (SELECT pg_catalog.array_agg(nodename) AS hosts, "
        "pg_catalog.array_agg(nodeport) AS ports, pg_catalog.array_agg('SELECT "
        "pg_catalog.pg_current_snapshot()'::pg_catalog.text) AS commands "
        "FROM pg_catalog.pg_dist_node WHERE isactive AND noderole OPERATOR(pg_catalog.=) 'primary' "
        "AND (shouldhaveshards OR groupid OPERATOR(pg_catalog.<>) 0)) nodes, "
        "pg_catalog.master_run_on_worker(hosts, ports, commands, true) ORDER BY node_name, "
        "node_port");
}

}  // namespace

WorkerSnapshots::WorkerSnapshots(std::span<const Oid> relations) {
    if (IsolationUsesXactSnapshot() || are_workers_isolated() ||
        std::ranges::none_of(relations, [](Oid table) { return citus_table(table).has_value(); })) {
        return;
    }
    if (is_call_a_whole_transaction() && !have_workers_begun()) {
        isolated_transaction = GetCurrentTransactionStartTimestamp();
        return;
    }
    watched_ = snapshots_of_workers();
    if (watched_->find_first_not_of("0123456789:,\n") != std::string::npos) {
        refuse(ERRCODE_CONNECTION_FAILURE, "could not get the snapshot of each Citus worker",
               "Check the workers, or use REPEATABLE READ.", *watched_);
    }
}

bool WorkerSnapshots::have_stayed_the_same() const {
    return !watched_ || watched_ == snapshots_of_workers();
}

// Citus begins a worker's transaction at the level that it finds here.
WorkerIsolation::WorkerIsolation() {
    if (are_workers_isolated()) {
        XactIsoLevel = std::max(level_, XACT_REPEATABLE_READ);
    }
}

}  // namespace infine::pg
