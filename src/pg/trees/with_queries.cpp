#include "pg/trees/with_queries.h"

#include <cstring>
#include <stdexcept>

#include "pg/trees/size_limits.h"

namespace infine::pg {
namespace {

CteReference resolve(RangeTblEntry* entry, const Scope* scope, int levels_up) {
    for (; scope != nullptr && levels_up > 0; --levels_up) {
        scope = scope->outer;
    }
    if (scope != nullptr) {
        for (CommonTableExpr* cte : elements<CommonTableExpr>(scope->query->cteList)) {
            if (std::strcmp(cte->ctename, entry->ctename) == 0) {
                return {entry, cte, scope};
            }
        }
    }
    throw std::logic_error("a WITH query is out of scope");
}

// Builds the query `WITH RECURSIVE name AS (...) SELECT * FROM name`.
Query* wrap_recursive(const CteReference& reference) {
    CommonTableExpr* cte = copy_of(reference.cte);
    for (const CteReference& other : outside_references(cte->ctequery, reference.scope)) {
        ++other.entry->ctelevelsup;
    }
    RangeTblEntry* entry = copy_of(reference.entry);
    entry->ctelevelsup = 0;
    Query* query = select_from(entry);
    query->hasRecursive = true;
    guarded([&] {
        query->cteList = lappend(NIL, cte);
        for (int index = 0; index < list_length(entry->coltypes); ++index) {
            const auto position = static_cast<AttrNumber>(index + 1);
            Var* var = makeVar(1, position, list_nth_oid(entry->coltypes, index),
                               list_nth_int(entry->coltypmods, index),
                               list_nth_oid(entry->colcollations, index), 0);
            char* name = strVal(list_nth(entry->eref->colnames, index));
            query->targetList =
                lappend(query->targetList, makeTargetEntry(&var->xpr, position, name, false));
        }
    });
    return query;
}

Node* detach_counting(void* root, const Scope* scope, const SpoolLookup& spool_of,
                      std::size_t& written_out) {
    Node* copy = copy_of(as_node(root));
    for (const CteReference& reference : outside_references(copy, scope)) {
        RangeTblEntry* entry = reference.entry;
        const std::optional<std::string> spool = spool_of ? spool_of(reference) : std::nullopt;
        // The deparser prints column names only from an alias, and the tree uses those of eref.
        entry->alias = copy_of(entry->eref);
        if (spool) {
            entry->ctename = guarded([&] { return pstrdup(spool->c_str()); });
            mark_as_spool(entry);
            continue;
        }
        check_step_count(++written_out);
        Node* body = detach_counting(body_of(reference), reference.scope, spool_of, written_out);
        entry->rtekind = RTE_SUBQUERY;
        entry->subquery = NODE_AS(Query, body);
        if (output_entry_names(entry->subquery) == strings_in(entry->eref->colnames)) {
            entry->alias->colnames = NIL;
        }
    }
    return copy;
}

}  // namespace

std::vector<CteReference> outside_references(void* root, const Scope* scope) {
    std::vector<CteReference> references;
    for (const auto [node, depth] : nodes_in(root)) {
        auto* entry = NODE_AS(RangeTblEntry, node);
        if (entry == nullptr || entry->rtekind != RTE_CTE || entry->self_reference) {
            continue;
        }
        if (const int levels_up = static_cast<int>(entry->ctelevelsup) - depth; levels_up >= 0) {
            references.push_back(resolve(entry, scope, levels_up));
        }
    }
    return references;
}

Query* body_of(const CteReference& reference) {
    return reference.cte->cterecursive ? wrap_recursive(reference)
                                       : NODE_AS(Query, reference.cte->ctequery);
}

Query* without_with_clause(const Query* query) {
    Query* copy = copy_of(query);
    copy->cteList = NIL;
    copy->hasRecursive = false;
    for (const auto [node, depth] : nodes_in(copy)) {
        auto* entry = NODE_AS(RangeTblEntry, node);
        if (entry != nullptr && entry->rtekind == RTE_CTE &&
            static_cast<int>(entry->ctelevelsup) + 1 >= depth) {
            ++entry->ctelevelsup;
        }
    }
    return copy;
}

Node* detach(void* root, const Scope* scope, const SpoolLookup& spool_of) {
    std::size_t written_out = 0;
    return detach_counting(root, scope, spool_of, written_out);
}

}  // namespace infine::pg
