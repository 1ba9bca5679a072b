#include "pg/reader/plain_scan.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "pg/reader/scan_expressions.h"

namespace infine::pg {
namespace {

constexpr std::size_t kCacheLine = 64;

bool is_heap(Oid table) {
    ::Relation relation = relation_open(table, AccessShareLock);
    const bool is_heap = relation->rd_tableam == GetHeapamTableAmRoutine();
    relation_close(relation, NoLock);
    return is_heap;
}

// A table that was read in order lies in consecutive buffers. A wrong guess costs little, and a
// prefetch never faults.
void prefetch_next_buffer(const char* page) {
    for (std::size_t offset = 0; offset < BLCKSZ; offset += kCacheLine) {
        __builtin_prefetch(page + BLCKSZ + offset, 0, 2);
    }
}

// The scan has just given the first row of a page, which it keeps pinned, and has listed the rows
// that the snapshot sees there. False if the sink wants no more.
bool send_page(HeapScanDescData& scan, ScanExpressions& targets, BlockSink& sink) {
    Page page = BufferGetPage(scan.rs_cbuf);
    const auto count = static_cast<std::size_t>(scan.rs_ntuples);
    std::array<HeapTupleHeader, RowBlock::kMaxRows> tuples;
    for (std::size_t begin = 0; begin < count; begin += tuples.size()) {
        const std::size_t rows = std::min(tuples.size(), count - begin);
        for (std::size_t row = 0; row < rows; ++row) {
            ItemId item = PageGetItemId(page, scan.rs_vistuples[begin + row]);
            tuples[row] = reinterpret_cast<HeapTupleHeader>(PageGetItem(page, item));
        }
        if (!sink.accept_block(targets.evaluate({tuples.data(), rows}))) {
            return false;
        }
    }
    prefetch_next_buffer(page);
    // Leaves the scan and the table's statistics as if each row had been fetched.
    scan.rs_cindex = scan.rs_ntuples - 1;
    for (std::size_t row = 1; row < count; ++row) {
        pgstat_count_heap_getnext(scan.rs_base.rs_rd);
    }
    return true;
}

void send_rows(const QueryDesc& query, BlockSink& sink) {
    ScanState& state = castNode(SeqScanState, query.planstate)->ss;
    ScanExpressions targets(state);

    // The node ends this scan as it would its own.
    TableScanDesc scan =
        table_beginscan(state.ss_currentRelation, query.estate->es_snapshot, 0, nullptr);
    state.ss_currentScanDesc = scan;
    if ((scan->rs_flags & SO_ALLOW_PAGEMODE) == 0) {
        throw std::logic_error("a heap scan does not go by pages");
    }
    while (table_scan_getnextslot(scan, ForwardScanDirection, state.ss_ScanTupleSlot) &&
           send_page(*reinterpret_cast<HeapScanDesc>(scan), targets, sink)) {
        CHECK_FOR_INTERRUPTS();
    }
}

}  // namespace

bool is_plain_scan(const PlannedStmt& planned) {
    const ::Plan* plan = planned.planTree;
    if (!IsA(plan, SeqScan) || plan->parallel_aware || planned.commandType != CMD_SELECT ||
        planned.subplans != NIL || planned.rowMarks != NIL) {
        return false;
    }
    const Scan& scan = *reinterpret_cast<const Scan*>(plan);
    return ScanExpressions::can_evaluate(scan) && IsMVCCSnapshot(GetActiveSnapshot()) &&
           is_heap(rt_fetch(scan.scanrelid, planned.rtable)->relid);
}

void run_plain_scan(PlannedStmt* planned, const char* sql, BlockSink& sink) {
    QueryDesc* query = CreateQueryDesc(planned, sql, GetActiveSnapshot(), InvalidSnapshot,
                                       None_Receiver, nullptr, nullptr, 0);
    ExecutorStart(query, 0);
    MemoryContext outer = MemoryContextSwitchTo(query->estate->es_query_cxt);
    send_rows(*query, sink);
    MemoryContextSwitchTo(outer);
    ExecutorFinish(query);
    ExecutorEnd(query);
    FreeQueryDesc(query);
}

}  // namespace infine::pg
