#include "pg/reader/scan_expressions.h"

namespace infine::pg {
namespace {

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

}  // namespace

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

// The node's own expressions are set up for a stored tuple, so these are made anew.
ScanExpressions::ScanExpressions(const ScanState& state)
    : attributes_(columns_to_extract(scan_of(state))),
      columns_(RelationGetDescr(state.ss_currentRelation), attributes_),
      conditions_(ExecInitQual(state.ps.plan->qual, nullptr)),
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
    if (conditions_ == nullptr && !computes_) {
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
    return ExecQual(conditions_, context_);
}

inline void ScanExpressions::project(std::size_t from_row, std::size_t to_row) {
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

}  // namespace infine::pg
