// Runs a plan that is one sequential scan of a heap, a page at a time.
//
// Most reads only project or filter one table, and the executor's work for each row would be most
// of their time. The executor still starts and ends the plan, so privileges are checked, and the
// heap's own scan decides visibility. For each page, TupleDeformer extracts the needed attributes
// of all visible tuples, ScanExpressions applies the quals and computes the targets, and the sink
// takes the rows as one block. The rows, their order and the table's statistics are those of an
// ordinary scan.

#include "pg/reader/plain_scan.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>

#include "pg/values/row_block.h"
#include "pg/values/varlena.h"

namespace infine::pg {
namespace {

// A TupleDeformer extracts columns from heap tuples. An attribute's offset depends on the attribute
// before it, so deforming many tuples one attribute at a time lets the processor overlap their
// work. The object lives in the current memory context, has no destructor, and may raise an error.
class TupleDeformer {
  public:
    // `wanted` lists distinct user attribute numbers, and 0 for each column that the caller fills
    // itself.
    TupleDeformer(TupleDesc table, List* wanted);

    // Takes at most RowBlock::kMaxRows tuples. The values point into the tuples, and last until the
    // next call.
    RowBlock extract(std::span<const HeapTupleHeader> tuples);

    RowBlock::Column& column(std::size_t index) { return columns_[index]; }

    struct Attribute;

  private:
    // The array ends with the last attribute that is wanted.
    Attribute* attributes_ = nullptr;
    int attribute_count_ = 0;
    // There is a column for each entry of `wanted`, and a last one that receives the skipped
    // attributes.
    RowBlock::Column* columns_ = nullptr;
};

struct TupleDeformer::Attribute {
    int index;
    int length;
    std::uintptr_t alignment;
    bool is_by_value;
    bool is_wanted;
    // These two fields give the attribute's value in a tuple that is older than the column.
    bool is_null_if_missing;
    Datum value_if_missing;
    RowBlock::Column* column;
};

namespace {

using Attribute = TupleDeformer::Attribute;

constexpr int kVarlena = -1;
constexpr int kAnyLength = 0;

struct DeformState {
    std::span<const HeapTupleHeader> tuples;
    // Each cursor points just past the last attribute that was read from its tuple.
    std::array<char*, RowBlock::kMaxRows> cursors;
    bool has_toasted;
};

char* aligned(char* cursor, std::uintptr_t alignment) {
    return cursor + (-reinterpret_cast<std::uintptr_t>(cursor) & (alignment - 1));
}

// Reads one attribute of every tuple. A fixed kLength is used only for a type that is passed by
// value.
template <bool kMayBeNullOrMissing, int kLength>
void deform_attribute(const Attribute attribute, DeformState& state) {
    RowBlock::Column& column = *attribute.column;
    const std::span<const HeapTupleHeader> tuples = state.tuples;
    std::memset(column.nulls, 0, sizeof column.nulls);
    for (std::size_t row = 0; row < tuples.size(); ++row) {
        if constexpr (kMayBeNullOrMissing) {
            HeapTupleHeader tuple = tuples[row];
            if (attribute.index >= static_cast<int>(HeapTupleHeaderGetNatts(tuple))) {
                column.values[row] = attribute.value_if_missing;
                column.nulls[row] = attribute.is_null_if_missing;
                continue;
            }
            if ((tuple->t_infomask & HEAP_HASNULL) != 0 &&
                att_isnull(attribute.index, tuple->t_bits)) {
                column.nulls[row] = true;
                continue;
            }
        }
        char* cursor = state.cursors[row];
        if constexpr (kLength == kVarlena) {
            // A value with a one-byte header is not aligned, and padding is zero.
            if (VARATT_IS_1B(cursor) && !VARATT_IS_1B_E(cursor)) [[likely]] {
                state.cursors[row] = cursor + VARSIZE_1B(cursor);
            } else {
                cursor = *cursor == 0 ? aligned(cursor, attribute.alignment) : cursor;
                state.has_toasted |= attribute.is_wanted && is_toasted(PointerGetDatum(cursor));
                state.cursors[row] = cursor + VARSIZE_ANY(cursor);
            }
            column.values[row] = PointerGetDatum(cursor);
        } else {
            const int length = kLength == kAnyLength ? attribute.length : kLength;
            cursor = aligned(cursor, attribute.alignment);
            column.values[row] =
                fetch_att(cursor, kLength != kAnyLength || attribute.is_by_value, length);
            state.cursors[row] = att_addlength_pointer(cursor, length, cursor);
        }
    }
}

template <bool kMayBeNullOrMissing>
void deform_by_length(const Attribute& attribute, DeformState& state) {
    if (attribute.length == kVarlena) {
        deform_attribute<kMayBeNullOrMissing, kVarlena>(attribute, state);
    } else if (attribute.is_by_value && attribute.length == 4) {
        deform_attribute<kMayBeNullOrMissing, 4>(attribute, state);
    } else if (attribute.is_by_value && attribute.length == sizeof(Datum)) {
        deform_attribute<kMayBeNullOrMissing, sizeof(Datum)>(attribute, state);
    } else {
        deform_attribute<kMayBeNullOrMissing, kAnyLength>(attribute, state);
    }
}

}  // namespace

TupleDeformer::TupleDeformer(TupleDesc table, List* wanted) {
    const int target_count = list_length(wanted);
    for (int target = 0; target < target_count; ++target) {
        attribute_count_ = std::max(attribute_count_, list_nth_int(wanted, target));
    }
    attributes_ = static_cast<Attribute*>(palloc(attribute_count_ * sizeof(Attribute)));
    columns_ =
        static_cast<RowBlock::Column*>(palloc((target_count + 1) * sizeof(RowBlock::Column)));
    for (int index = 0; index < attribute_count_; ++index) {
        const FormData_pg_attribute& stored = *TupleDescAttr(table, index);
        attributes_[index] = {.index = index,
                              .length = stored.attlen,
                              .alignment = att_align_nominal(1, stored.attalign),
                              .is_by_value = stored.attbyval,
                              .is_wanted = false,
                              .is_null_if_missing = true,
                              .value_if_missing = 0,
                              .column = &columns_[target_count]};
    }
    for (int target = 0; target < target_count; ++target) {
        if (const int number = list_nth_int(wanted, target); number != 0) {
            Attribute& attribute = attributes_[number - 1];
            attribute.is_wanted = true;
            attribute.column = &columns_[target];
            attribute.value_if_missing =
                getmissingattr(table, number, &attribute.is_null_if_missing);
        }
    }
}

RowBlock TupleDeformer::extract(std::span<const HeapTupleHeader> tuples) {
    assert(tuples.size() <= RowBlock::kMaxRows);
    DeformState state{.tuples = tuples, .cursors = {}, .has_toasted = false};
    bool has_nulls = false;
    int fewest_attributes = attribute_count_;
    for (std::size_t row = 0; row < tuples.size(); ++row) {
        HeapTupleHeader tuple = tuples[row];
        state.cursors[row] = reinterpret_cast<char*>(tuple) + tuple->t_hoff;
        has_nulls |= (tuple->t_infomask & HEAP_HASNULL) != 0;
        fewest_attributes = std::min<int>(fewest_attributes, HeapTupleHeaderGetNatts(tuple));
    }
    for (const Attribute& attribute : std::span(attributes_, attribute_count_)) {
        if (has_nulls || attribute.index >= fewest_attributes) {
            deform_by_length<true>(attribute, state);
        } else {
            deform_by_length<false>(attribute, state);
        }
    }
    // The value for a missing column comes from the catalog, and can be of any size.
    return {.columns = columns_,
            .rows = tuples.size(),
            .may_be_large = state.has_toasted || fewest_attributes < attribute_count_};
}

// ScanExpressions computes a scan's target list for the tuples that pass its quals. PostgreSQL
// evaluates both row by row, in the plan's order, as its executor would. The object lives in the
// current memory context, has no destructor, and may raise an error.
class ScanExpressions {
  public:
    // Tells whether the scan reads only user columns, and every computed target is passed by value.
    static bool can_evaluate(const Scan& scan);

    explicit ScanExpressions(const ScanState& state);

    // The limit on tuples and the lifetime of the values are those of TupleDeformer::extract().
    RowBlock evaluate(std::span<const HeapTupleHeader> tuples);

  private:
    // An Operand is a table column that a qual or target reads, with its index in the block.
    struct Operand {
        int attribute_index;
        int column;
    };

    // Lists the attribute of each target, with 0 for a computed target, and then the other
    // operands.
    static List* columns_to_extract(const Scan& scan);

    bool passes(std::size_t row);
    void project(std::size_t from_row, std::size_t to_row);

    List* attributes_;
    TupleDeformer columns_;
    std::span<Operand> operands_;
    ExprState* quals_;
    // The entry of a target that is a plain column is null.
    std::span<ExprState*> targets_;
    bool computes_ = false;
    ExprContext* context_;
};

Node* target_of(const Scan& scan, int index) {
    return reinterpret_cast<Node*>(list_nth_node(TargetEntry, scan.plan.targetlist, index)->expr);
}

List* operands_of(const Scan& scan) {
    Bitmapset* read = nullptr;
    pull_varattnos(reinterpret_cast<Node*>(scan.plan.qual), scan.scanrelid, &read);
    for (int index = 0; index < list_length(scan.plan.targetlist); ++index) {
        if (!IsA(target_of(scan, index), Var)) {
            pull_varattnos(target_of(scan, index), scan.scanrelid, &read);
        }
    }
    List* attributes = NIL;
    for (int bit = bms_next_member(read, -1); bit >= 0; bit = bms_next_member(read, bit)) {
        attributes = lappend_int(attributes, bit + FirstLowInvalidHeapAttributeNumber);
    }
    return attributes;
}

const Scan& scan_of(const ScanState& state) {
    return *reinterpret_cast<const Scan*>(state.ps.plan);
}

bool ScanExpressions::can_evaluate(const Scan& scan) {
    Bitmapset* seen = nullptr;
    for (int index = 0; index < list_length(scan.plan.targetlist); ++index) {
        Node* target = target_of(scan, index);
        if (list_nth_node(TargetEntry, scan.plan.targetlist, index)->resjunk) {
            return false;
        }
        if (IsA(target, Var)) {
            const AttrNumber attribute = castNode(Var, target)->varattno;
            if (attribute <= 0 || bms_is_member(attribute, seen)) {
                return false;
            }
            seen = bms_add_member(seen, attribute);
        } else if (!get_typbyval(exprType(target))) {
            return false;
        }
    }
    List* operands = operands_of(scan);
    return operands == NIL || linitial_int(operands) > 0;
}

List* ScanExpressions::columns_to_extract(const Scan& scan) {
    List* attributes = NIL;
    for (int index = 0; index < list_length(scan.plan.targetlist); ++index) {
        Node* target = target_of(scan, index);
        attributes =
            lappend_int(attributes, IsA(target, Var) ? castNode(Var, target)->varattno : 0);
    }
    return list_concat_unique_int(attributes, operands_of(scan));
}

// The node's own ExprStates expect a heap tuple slot, so new ones are built for a virtual slot.
ScanExpressions::ScanExpressions(const ScanState& state)
    : attributes_(columns_to_extract(scan_of(state))),
      columns_(RelationGetDescr(state.ss_currentRelation), attributes_),
      quals_(ExecInitQual(state.ps.plan->qual, nullptr)),
      context_(CreateExprContext(state.ps.state)) {
    const Scan& scan = scan_of(state);
    const int target_count = list_length(scan.plan.targetlist);
    targets_ = {static_cast<ExprState**>(palloc0(target_count * sizeof(void*))),
                static_cast<std::size_t>(target_count)};
    for (int index = 0; index < target_count; ++index) {
        if (list_nth_int(attributes_, index) == 0) {
            targets_[index] =
                ExecInitExpr(reinterpret_cast<Expr*>(target_of(scan, index)), nullptr);
            computes_ = true;
        }
    }

    List* read = operands_of(scan);
    auto* operands = static_cast<Operand*>(palloc(list_length(read) * sizeof(Operand)));
    std::size_t operand_count = 0;
    for (int column = 0; column < list_length(attributes_); ++column) {
        if (const int attribute = list_nth_int(attributes_, column);
            list_member_int(read, attribute)) {
            operands[operand_count++] = {attribute - 1, column};
        }
    }
    operands_ = {operands, operand_count};
    context_->ecxt_scantuple = ExecStoreAllNullTuple(ExecInitExtraTupleSlot(
        state.ps.state, RelationGetDescr(state.ss_currentRelation), &TTSOpsVirtual));
}

RowBlock ScanExpressions::evaluate(std::span<const HeapTupleHeader> tuples) {
    RowBlock block = columns_.extract(tuples);
    if (quals_ == nullptr && !computes_) {
        return block;
    }
    MemoryContext outer = MemoryContextSwitchTo(context_->ecxt_per_tuple_memory);
    block.rows = 0;
    for (std::size_t row = 0; row < tuples.size(); ++row) {
        CHECK_FOR_INTERRUPTS();
        if (passes(row)) {
            project(row, block.rows++);
        }
        ResetExprContext(context_);
    }
    MemoryContextSwitchTo(outer);
    return block;
}

inline bool ScanExpressions::passes(std::size_t row) {
    TupleTableSlot* slot = context_->ecxt_scantuple;
    for (const Operand& operand : operands_) {
        const RowBlock::Column& column = columns_.column(operand.column);
        slot->tts_values[operand.attribute_index] = column.values[row];
        slot->tts_isnull[operand.attribute_index] = column.nulls[row];
    }
    return ExecQual(quals_, context_);
}

inline void ScanExpressions::project(std::size_t from_row, std::size_t to_row) {
    assert(to_row <= from_row);
    for (std::size_t index = 0; index < targets_.size(); ++index) {
        RowBlock::Column& column = columns_.column(index);
        if (targets_[index] != nullptr) {
            column.values[to_row] = ExecEvalExpr(targets_[index], context_, &column.nulls[to_row]);
        } else {
            column.values[to_row] = column.values[from_row];
            column.nulls[to_row] = column.nulls[from_row];
        }
    }
}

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

// Sends the visible tuples of the current page. The scan has just returned the page's first tuple,
// keeps the page pinned, and has listed its visible tuples. Returns false if the sink wants no
// more.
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

    // ExecutorEnd() ends this scan as if the SeqScan node had begun it.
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
