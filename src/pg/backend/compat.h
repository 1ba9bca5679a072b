// These functions hide the differences between PostgreSQL 15 and 18 from the analysis.
#pragma once

#include "pg/backend/fence.h"

namespace infine::pg {

// PostgreSQL 15 declares the callbacks of its tree walkers without parameters.
template <typename Result>
auto as_callback(Result (*function)(Node*, void*)) {
#if PG_VERSION_NUM >= 160000
    return function;
#else
    return reinterpret_cast<Result (*)()>(reinterpret_cast<void (*)()>(function));
#endif
}

// Returns the columns that `query` reads from one of its RTEs. Call it inside guarded().
inline const Bitmapset* selected_columns([[maybe_unused]] Query* query, RangeTblEntry* entry) {
#if PG_VERSION_NUM >= 160000
    return getRTEPermissionInfo(query->rteperminfos, entry)->selectedCols;
#else
    return entry->selectedCols;
#endif
}

// The privilege check may raise an error, so this function runs inside guarded().
inline bool may_use_schema(Oid schema) {
#if PG_VERSION_NUM >= 160000
    return object_aclcheck(NamespaceRelationId, schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
#else
    return pg_namespace_aclcheck(schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
#endif
}

// From PostgreSQL 18, a generated column may be computed as it is read. A whole row may hold one.
inline bool is_virtual([[maybe_unused]] Oid table, [[maybe_unused]] AttrNumber attribute) {
#if PG_VERSION_NUM >= 180000
    return attribute == InvalidAttrNumber || guarded([&] {
               return get_attgenerated(table, attribute) == ATTRIBUTE_GENERATED_VIRTUAL;
           });
#else
    return false;
#endif
}

// In PostgreSQL 15, a view's query also lists the view itself, as OLD and NEW.
inline bool reads_relation(const RangeTblEntry* entry) {
    return entry->rtekind == RTE_RELATION && entry->inFromCl;
}

// From PostgreSQL 18, a target list refers to a GROUP BY expression through a Var of an RTE_GROUP.
// This function returns the expression behind such a Var.
inline Node* without_grouping([[maybe_unused]] const Query* query, Node* expression) {
#if PG_VERSION_NUM >= 180000
    if (IsA(expression, Var)) {
        const auto* var = reinterpret_cast<const Var*>(expression);
        const RangeTblEntry* entry = rt_fetch(var->varno, query->rtable);
        if (entry->rtekind == RTE_GROUP) {
            return static_cast<Node*>(list_nth(entry->groupexprs, var->varattno - 1));
        }
    }
#endif
    return expression;
}

}  // namespace infine::pg
