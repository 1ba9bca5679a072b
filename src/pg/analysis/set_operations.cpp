#include "pg/analysis/set_operations.h"

#include <algorithm>
#include <array>

#include "core/runtime/interrupts.h"
#include "pg/values/column_type.h"

namespace infine::pg {
namespace {

// Different values stay different, and equal ones equal.
constexpr auto kExactCasts = std::to_array<std::pair<Oid, Oid>>({
    {INT2OID, INT4OID},
    {INT2OID, INT8OID},
    {INT4OID, INT8OID},
    {INT2OID, NUMERICOID},
    {INT4OID, NUMERICOID},
    {INT8OID, NUMERICOID},
    {INT2OID, FLOAT4OID},
    {INT2OID, FLOAT8OID},
    {INT4OID, FLOAT8OID},
    {FLOAT4OID, FLOAT8OID},
    {VARCHAROID, TEXTOID},
    {TEXTOID, VARCHAROID},
    {NAMEOID, TEXTOID},
    {BPCHAROID, TEXTOID},
    {BPCHAROID, VARCHAROID},
    {DATEOID, TIMESTAMPOID},
    {CIDROID, INETOID},
});

bool cast_keeps_equality(ColumnType from, ColumnType to) {
    return guarded([&] {
        const auto compares_bytes = [](Oid collation) {
            return !OidIsValid(collation) || get_collation_isdeterministic(collation);
        };
        const std::pair cast{getBaseType(from.type), getBaseType(to.type)};
        return (cast.first == cast.second || std::ranges::count(kExactCasts, cast) > 0) &&
               (from.collation == to.collation ||
                (compares_bytes(from.collation) && compares_bytes(to.collation)));
    });
}

Query* query_at(const Query* query, Node* leaf) {
    return rt_fetch(NODE_AS(RangeTblRef, leaf)->rtindex, query->rtable)->subquery;
}

std::vector<ColumnType> types_of(const Query* query, Node* node) {
    std::vector<ColumnType> types;
    if (const auto* operation = NODE_AS(SetOperationStmt, node)) {
        for (int index = 0; index < list_length(operation->colTypes); ++index) {
            types.push_back({list_nth_oid(operation->colTypes, index),
                             list_nth_oid(operation->colCollations, index)});
        }
        return types;
    }
    for (const TargetEntry* output : output_entries(query_at(query, node))) {
        types.push_back(guarded([&] {
            return ColumnType{exprType(as_node(output->expr)),
                              exprCollation(as_node(output->expr))};
        }));
    }
    return types;
}

Branch below(const Query* query, const Branch& parent, Node* child) {
    Branch branch{child, parent.passes};
    const std::vector<ColumnType> from = types_of(query, child);
    const std::vector<ColumnType> to = types_of(query, parent.node);
    for (std::size_t index = 0; index < to.size(); ++index) {
        branch.passes[index] = parent.passes[index] && cast_keeps_equality(from[index], to[index]);
    }
    return branch;
}

}  // namespace

Operator operator_of(const SetOperationStmt* operation) {
    if (operation->op == SETOP_UNION) {
        return Operator::kUnion;
    }
    return operation->op == SETOP_INTERSECT ? Operator::kSemiJoin : Operator::kAntiJoin;
}

std::vector<Branch> branches_of(const Query* query, SetOperationStmt* operation) {
    const Branch top{as_node(operation), std::vector<bool>(list_length(operation->colTypes), true)};
    if (operation->op != SETOP_UNION) {
        return {below(query, top, operation->larg)};
    }
    std::vector<Branch> branches;
    for (std::vector<Branch> pending{top}; !pending.empty();) {
        check_for_interrupts();
        const Branch next = std::move(pending.back());
        pending.pop_back();
        const auto* inner = NODE_AS(SetOperationStmt, next.node);
        if (inner != nullptr && inner->op == SETOP_UNION && (inner->all || !operation->all)) {
            pending.push_back(below(query, next, inner->rarg));
            pending.push_back(below(query, next, inner->larg));
        } else {
            branches.push_back(next);
        }
    }
    return branches;
}

Query* select_of(const Query* query, SetOperationStmt* operation) {
    Node* leftmost = operation->larg;
    while (const auto* inner = NODE_AS(SetOperationStmt, leftmost)) {
        leftmost = inner->larg;
    }
    const std::vector<TargetEntry*> named = output_entries(query_at(query, leftmost));
    Query* select = copy_of(query);
    select->setOperations = as_node(copy_of(operation));
    select->sortClause = select->targetList = NIL;
    select->limitCount = select->limitOffset = nullptr;
    select->limitOption = LIMIT_OPTION_COUNT;
    guarded([&] {
        for (int index = 0; index < list_length(operation->colTypes); ++index) {
            const auto position = static_cast<AttrNumber>(index + 1);
            Var* var = makeVar(castNode(RangeTblRef, leftmost)->rtindex, position,
                               list_nth_oid(operation->colTypes, index),
                               list_nth_int(operation->colTypmods, index),
                               list_nth_oid(operation->colCollations, index), 0);
            select->targetList =
                lappend(select->targetList,
                        makeTargetEntry(&var->xpr, position, named[index]->resname, false));
        }
    });
    return select;
}

}  // namespace infine::pg
