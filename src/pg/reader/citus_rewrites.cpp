#include "pg/reader/citus_rewrites.h"

#include <algorithm>
#include <set>

#include "pg/backend/citus.h"
#include "pg/backend/compat.h"
#include "pg/trees/nodes.h"

namespace infine::pg {
namespace {

std::vector<Query*> queries_in(Query* root) {
    std::vector<Query*> queries;
    for (const NestedNode& nested : nodes_in(root)) {
        if (auto* query = NODE_AS(Query, nested.node)) {
            queries.push_back(query);
        }
    }
    return queries;
}

AttrNumber distribution_column_of(const RangeTblEntry* entry) {
    const auto table = entry->rtekind == RTE_RELATION ? citus_table(entry->relid) : std::nullopt;
    return table.value_or(CitusTable()).distribution_column;
}

bool is_padded_in(Node* join_tree, int entry, bool is_padded = false) {
    guarded(check_stack_depth);
    if (const auto* join = NODE_AS(JoinExpr, join_tree)) {
        const bool is_full = join->jointype == JOIN_FULL;
        return is_padded_in(join->larg, entry,
                            is_padded || is_full || join->jointype == JOIN_RIGHT) ||
               is_padded_in(join->rarg, entry, is_padded || is_full || join->jointype == JOIN_LEFT);
    }
    if (const auto* from = NODE_AS(FromExpr, join_tree)) {
        return std::ranges::any_of(elements<Node>(from->fromlist), [&](Node* item) {
            return is_padded_in(item, entry, is_padded);
        });
    }
    const auto* reference = NODE_AS(RangeTblRef, join_tree);
    return is_padded && reference != nullptr && reference->rtindex == entry;
}

bool is_padded_key(const Query* query, Node* value, bool is_padded);

bool gives_padded_key(const Query* query, AttrNumber output, bool is_padded) {
    if (query->setOperations == nullptr) {
        const TargetEntry* entry = get_tle_by_resno(query->targetList, output);
        return entry != nullptr && is_padded_key(query, as_node(entry->expr), is_padded);
    }
    return std::ranges::any_of(elements<RangeTblEntry>(query->rtable), [&](RangeTblEntry* branch) {
        return branch->rtekind == RTE_SUBQUERY &&
               gives_padded_key(branch->subquery, output, is_padded);
    });
}

// Tells whether `value` is a distribution column that an outer join may pad. A doubtful case gives
// true, which costs only speed.
bool is_padded_key(const Query* query, Node* value, bool is_padded) {
    guarded(check_stack_depth);
    if (const auto* cast = NODE_AS(RelabelType, value)) {
        return is_padded_key(query, as_node(cast->arg), is_padded);
    }
    const auto* var = NODE_AS(Var, value);
    if (var == nullptr || var->varlevelsup > 0 || var->varattno <= 0) {
        return false;
    }
    const RangeTblEntry* entry = rt_fetch(var->varno, query->rtable);
    is_padded = is_padded || is_padded_in(as_node(query->jointree), var->varno);
    switch (entry->rtekind) {
        case RTE_JOIN:
            return is_padded_key(query, as_node(list_nth(entry->joinaliasvars, var->varattno - 1)),
                                 is_padded);
        case RTE_SUBQUERY:
            return gives_padded_key(entry->subquery, var->varattno, is_padded);
        default:
            return entry->rtekind == RTE_CTE ||
                   (is_padded && var->varattno == distribution_column_of(entry));
    }
}

void hide_in_results_of(Query* query) {
    std::map<VarKey, Node*> hidden;
    for (Var* var : free_vars(query->targetList)) {
        if (is_padded_key(query, as_node(var), false)) {
            hidden[key_of(var)] = guarded([&] {
                CoalesceExpr* same = makeNode(CoalesceExpr);
                same->coalescetype = var->vartype;
                same->coalescecollid = var->varcollid;
                same->args = list_make2(copyObjectImpl(var), copyObjectImpl(var));
                same->location = -1;
                return as_node(same);
            });
        }
    }
    if (!hidden.empty()) {
        query->targetList = NODE_AS(List, replace_vars(as_node(query->targetList), hidden));
        query->havingQual =
            query->havingQual == nullptr ? nullptr : replace_vars(query->havingQual, hidden);
    }
}

std::vector<std::pair<Query*, RangeTblEntry*>> citus_entries_in(Query* query) {
    std::vector<std::pair<Query*, RangeTblEntry*>> found;
    for (Query* level : is_citus_installed() ? queries_in(query) : std::vector<Query*>()) {
        for (RangeTblEntry* entry : elements<RangeTblEntry>(level->rtable)) {
            if (entry->rtekind == RTE_RELATION && citus_table(entry->relid)) {
                found.emplace_back(level, entry);
            }
        }
    }
    return found;
}

// As a trigger's transition table does, the copy has the table's row type. Call it inside
// guarded().
void read_copy(RangeTblEntry* entry, EphemeralNamedRelation copy) {
    TupleDesc columns = ENRMetadataGetTupDesc(&copy->md);
    for (int index = 0; index < columns->natts; ++index) {
        const FormData_pg_attribute& column = *TupleDescAttr(columns, index);
        entry->coltypes = lappend_oid(entry->coltypes, column.atttypid);
        entry->coltypmods = lappend_int(entry->coltypmods, column.atttypmod);
        entry->colcollations = lappend_oid(entry->colcollations, column.attcollation);
    }
    entry->rtekind = RTE_NAMEDTUPLESTORE;
    entry->enrname = copy->md.name;
    entry->enrtuples = copy->md.enrtuples;
    entry->inh = false;
    // Making the copy has applied the privileges and the row security.
    entry->securityQuals = NIL;
#if PG_VERSION_NUM >= 160000
    entry->perminfoindex = 0;
#endif
}

}  // namespace

std::vector<TableRead> citus_reads_in(Query* query) {
    std::vector<TableRead> reads;
    for (const auto& [level, entry] : citus_entries_in(query)) {
        TableRead& read = reads.emplace_back(TableRead{entry->relid, entry->inh, {}});
        const Bitmapset* columns =
            guarded([&, level = level, entry = entry] { return selected_columns(level, entry); });
        for (int bit = bms_next_member(columns, -1); bit >= 0;
             bit = bms_next_member(columns, bit)) {
            read.attributes.insert(AttrNumber(bit + FirstLowInvalidHeapAttributeNumber));
        }
        // A copy has neither pages to sample nor system columns.
        if (entry->tablesample != nullptr) {
            read.attributes.insert(SelfItemPointerAttributeNumber);
        }
    }
    return reads;
}

void hide_padded_distribution_columns(Query* query) {
    const std::vector<NestedNode> nodes = nodes_in(query);
    if (std::ranges::none_of(nodes, [](const NestedNode& nested) {
            const auto* join = NODE_AS(JoinExpr, nested.node);
            return join != nullptr && join->jointype != JOIN_INNER;
        })) {
        return;
    }
    std::set<const Query*> branches;
    for (Query* level : queries_in(query)) {
        if (level->setOperations != nullptr) {
            for (const RangeTblEntry* branch : elements<RangeTblEntry>(level->rtable)) {
                branches.insert(branch->subquery);
            }
        } else if (level->groupClause != NIL || level->distinctClause != NIL ||
                   level->hasWindowFuncs || branches.contains(level)) {
            hide_in_results_of(level);
        }
    }
}

void read_copies(Query* query, const std::vector<EphemeralNamedRelation>& copies) {
    std::size_t next = 0;
    for (const auto& found : citus_entries_in(query)) {
        EphemeralNamedRelation copy = copies.at(next++);
        guarded([&] { read_copy(found.second, copy); });
    }
}

}  // namespace infine::pg
