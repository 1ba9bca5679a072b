#include "pg/analysis/opacity.h"

#include <algorithm>

#include "pg/analysis/lateral_functions.h"
#include "pg/analysis/whole_steps.h"
#include "pg/backend/compat.h"
#include "pg/trees/expressions.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

bool has_opaque_clause(const Query* query) {
    return query->hasAggs || query->groupClause != NIL || query->groupingSets != NIL ||
           query->havingQual != nullptr || query->hasWindowFuncs || query->hasTargetSRFs ||
           query->setOperations != nullptr || query->limitCount != nullptr ||
           query->limitOffset != nullptr || query->hasDistinctOn;
}

bool is_order_dependent(Node* node) {
    if (const auto* link = NODE_AS(SubLink, node)) {
        return link->subLinkType == ARRAY_SUBLINK;
    }
    const auto* aggregate = NODE_AS(Aggref, node);
    if (aggregate == nullptr) {
        return false;
    }
    constexpr auto kOrderFree = std::to_array<std::string_view>(
        {"count", "min", "max", "sum", "avg", "bool_and", "bool_or", "every"});
    const std::string_view name = guarded([&] { return get_func_name(aggregate->aggfnoid); });
    const bool rounds = (aggregate->aggtype == FLOAT4OID || aggregate->aggtype == FLOAT8OID) &&
                        (name == "sum" || name == "avg");
    return aggregate->aggfnoid >= FirstNormalObjectId || rounds ||
           std::ranges::count(kOrderFree, name) == 0;
}

bool is_whole_row_of_non_table(const Var* var, const Query* query) {
    const RangeTblEntry* entry = rt_fetch(var->varno, query->rtable);
    return var->varattno == InvalidAttrNumber &&
           (entry->rtekind != RTE_RELATION || is_view(entry) || entry->tablesample != nullptr);
}

// The fields of an anonymous record can be named only beside the query that builds it.
bool cannot_leave_query(Node* expression, const Query* query) {
    return std::ranges::any_of(free_vars(expression), [&](const Var* var) {
        return is_whole_row_of_non_table(var, query) ||
               (var->vartype == RECORDOID && !IsA(expression, Var));
    });
}

}  // namespace

bool Opacity::is_opaque(Query* query, const Scope* outer) {
    if (has_opaque_clause(query) && !can_expand_stages(query, outer)) {
        return true;
    }
    return query->setOperations == nullptr && has_opaque_part(query);
}

// Each stage of the SELECT is run separately, so nothing in the SELECT may be volatile.
bool Opacity::can_expand_stages(Query* query, const Scope* outer) {
    return expands_all_steps_ && can_be_staged(query) && !is_volatile(query) &&
           std::ranges::none_of(outside_references(query, outer),
                                [&](const CteReference& other) { return is_volatile(other); });
}

bool Opacity::has_opaque_part(Query* query) {
    std::vector<Node*> expressions{as_node(query->jointree)};
    for (int index = 1; index <= list_length(query->rtable); ++index) {
        RangeTblEntry* entry = rt_fetch(index, query->rtable);
        // A VALUES RTE is the whole of its SELECT, and cannot be printed as a FROM item.
        if (entry->rtekind == RTE_VALUES) {
            return true;
        }
        if (has_lateral_references(entry)) {
            if (!expands_all_steps_ || !can_be_function_join(query, index)) {
                return true;
            }
            expressions.push_back(as_node(entry->functions));
        }
    }
    for (TargetEntry* entry : output_entries(query)) {
        if (!has_staged_select_list(query) || plain_column_of(query, entry) != nullptr) {
            expressions.push_back(without_grouping(query, as_node(entry->expr)));
        }
    }
    return query->jointree->fromlist == NIL ||
           std::ranges::any_of(expressions, [&](Node* expression) {
               return cannot_leave_query(expression, query) ||
                      nondeterminism_in(expression).is_volatile;
           });
}

bool Opacity::is_opaque(const CteReference& reference) {
    return reference.cte->cterecursive ||
           is_opaque(NODE_AS(Query, reference.cte->ctequery), reference.scope) ||
           (reference.cte->cterefcount > 1 && is_volatile(reference));
}

bool Opacity::runs_once(const CteReference& reference) {
    return has_opaque_clause(NODE_AS(Query, reference.cte->ctequery)) || is_opaque(reference) ||
           is_volatile(reference);
}

bool Opacity::is_volatile(const CteReference& reference) {
    if (const auto known = volatile_ctes_.find(reference.cte); known != volatile_ctes_.end()) {
        return known->second;
    }
    Node* body = reference.cte->ctequery;
    const bool result =
        nondeterminism_in(body).is_volatile ||
        std::ranges::any_of(outside_references(body, reference.scope),
                            [&](const CteReference& other) { return is_volatile(other); });
    volatile_ctes_.emplace(reference.cte, result);
    return result;
}

bool Opacity::view_may_vary(Oid view) {
    const Nondeterminism found = nondeterminism_of_view(view);
    return found.is_volatile || found.may_vary;
}

bool Opacity::may_vary(Query* query) {
    const Nondeterminism found = nondeterminism_in(query);
    return found.is_volatile || found.may_vary;
}

Opacity::Nondeterminism Opacity::nondeterminism_in(void* root) {
    Nondeterminism found;
    for (const NestedNode& nested : nodes_in(root)) {
        if (const auto* query = NODE_AS(Query, nested.node)) {
            found.may_vary |= has_opaque_clause(query);
            found.depends_on_order |= query->limitCount != nullptr ||
                                      query->limitOffset != nullptr || query->hasDistinctOn ||
                                      query->hasWindowFuncs;
        } else if (const auto* sample = NODE_AS(TableSampleClause, nested.node)) {
            found.is_volatile |= sample->repeatable == nullptr;
        } else if (const auto* entry = NODE_AS(RangeTblEntry, nested.node)) {
            const Nondeterminism inner =
                is_view(entry) ? nondeterminism_of_view(entry->relid) : Nondeterminism{};
            found.is_volatile |= inner.is_volatile;
            found.may_vary |= inner.may_vary || entry->rtekind == RTE_FUNCTION;
            found.depends_on_order |= inner.depends_on_order;
        } else {
            found.depends_on_order |= is_order_dependent(nested.node);
            found.is_volatile |= calls_volatile_function(nested.node);
        }
    }
    return found;
}

Opacity::Nondeterminism Opacity::nondeterminism_of_view(Oid view) {
    if (const auto known = views_.find(view); known != views_.end()) {
        return known->second;
    }
    const Nondeterminism found = nondeterminism_in(view_definition(view));
    views_.emplace(view, found);
    return found;
}

}  // namespace infine::pg
