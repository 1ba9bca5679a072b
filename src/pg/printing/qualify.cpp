#include "pg/printing/qualify.h"

#include "pg/backend/compat.h"

namespace infine::pg {
namespace {

// `queries` are those around the Var, innermost first.
Node* merged_value_of(const Var* var, const List* queries) {
    const int level = static_cast<int>(var->varlevelsup);
    if (level >= list_length(queries) || var->varnosyn == 0 || var->varattnosyn <= 0) {
        return nullptr;
    }
    const RangeTblEntry* entry =
        rt_fetch(var->varnosyn, list_nth_node(Query, queries, level)->rtable);
    if (entry->rtekind != RTE_JOIN || entry->alias != nullptr) {
        return nullptr;
    }
    Node* value = as_node(copyObjectImpl(list_nth(entry->joinaliasvars, var->varattnosyn - 1)));
    IncrementVarSublevelsUp(value, level, 0);
    return value;
}

Node* write_out_merged(Node* node, void* context) {
    auto* queries = static_cast<List*>(context);
    if (auto* query = NODE_AS(Query, node)) {
        return as_node(query_tree_mutator(query, as_callback(write_out_merged),
                                          lcons(query, list_copy(queries)),
                                          QTW_IGNORE_JOINALIASES));
    }
    const auto* var = NODE_AS(Var, node);
    if (Node* value = var ? merged_value_of(var, queries) : nullptr) {
        return write_out_merged(value, context);
    }
    return expression_tree_mutator(node, as_callback(write_out_merged), context);
}

}  // namespace

Node* with_merged_columns_written_out(Node* root) {
    return copy_of(guarded([&] { return write_out_merged(root, NIL); }));
}

void qualify_if_sorted(Query* query) {
    if ((query->sortClause == NIL && !query->hasDistinctOn) || list_length(query->rtable) != 1 ||
        rt_fetch(1, query->rtable)->rtekind == RTE_VALUES) {
        return;
    }
    // The deparser counts this entry, but FROM does not list it.
    Alias* name = make_alias("*RESULT*", {});
    guarded([&] {
        RangeTblEntry* entry = makeNode(RangeTblEntry);
        entry->rtekind = RTE_RESULT;
        entry->eref = name;
        query->rtable = lappend(query->rtable, entry);
    });
}

}  // namespace infine::pg
