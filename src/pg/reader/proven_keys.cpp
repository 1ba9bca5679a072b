// Finds the keys that the catalog proves, so that they need no validation on the rows.
//
// A unique index is a proof only if it is a valid, immediate, non-partial B-tree on NOT NULL
// columns, uses the columns' own equality and collation, and is older than the snapshot. Under a
// transaction snapshot no index is a proof. A planner hook hides the indexes that are too new, or
// under such a snapshot all of them, from the planner's own uniqueness reasoning.

#include "pg/reader/proven_keys.h"

#include <utility>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// The syscache shows the latest catalog, and a constraint that is newer than the snapshot proves
// nothing about the snapshot's rows.
bool is_older_than_snapshot(HeapTuple catalog_row) {
    const TransactionId writer = HeapTupleHeaderGetXmin(catalog_row->t_data);
    return !TransactionIdIsCurrentTransactionId(writer) &&
           !XidInMVCCSnapshot(writer, GetActiveSnapshot());
}

bool is_proven_not_null(Oid table, AttrNumber attribute) {
#if PG_VERSION_NUM >= 180000
    // From PostgreSQL 18, attnotnull is also set for a constraint that is NOT VALID.
    HeapTuple constraint = findNotNullConstraintAttnum(table, attribute);
    if (constraint == nullptr || !is_older_than_snapshot(constraint) ||
        !reinterpret_cast<Form_pg_constraint>(GETSTRUCT(constraint))->convalidated) {
        return false;
    }
#endif
    HeapTuple row = SearchSysCacheAttNum(table, attribute);
    if (row == nullptr) {
        return false;
    }
    const bool is_proven = reinterpret_cast<Form_pg_attribute>(GETSTRUCT(row))->attnotnull &&
                           is_older_than_snapshot(row);
    ReleaseSysCache(row);
    return is_proven;
}

bool has_own_equality(::Relation index, int key, const FormData_pg_attribute& column) {
    const Oid type = index->rd_opcintype[key];
    const Oid equality =
        get_opfamily_member(index->rd_opfamily[key], type, type, BTEqualStrategyNumber);
    return OidIsValid(equality) && index->rd_indcollation[key] == column.attcollation &&
           equality == lookup_type_cache(getBaseType(column.atttypid), TYPECACHE_EQ_OPR)->eq_opr;
}

bool proves_key(::Relation table, ::Relation index) {
    const FormData_pg_index& form = *index->rd_index;
    // With indcheckxmin, rows that an old snapshot sees may have been left out of the index.
    const bool may_miss_rows =
        form.indcheckxmin &&
        !TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data),
                               TransactionXmin);
    if (index->rd_rel->relam != BTREE_AM_OID || !form.indisunique || !form.indisvalid ||
        !form.indimmediate || may_miss_rows || !is_older_than_snapshot(index->rd_indextuple) ||
        !heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, nullptr)) {
        return false;
    }
    for (int key = 0; key < form.indnkeyatts; ++key) {
        const AttrNumber attribute = form.indkey.values[key];
        if (attribute <= 0 || !is_proven_not_null(RelationGetRelid(table), attribute) ||
            !has_own_equality(index, key, *TupleDescAttr(table->rd_att, attribute - 1))) {
            return false;
        }
    }
    return true;
}

void add_keys(::Relation table, std::vector<std::vector<AttrNumber>>& keys) {
    List* indexes = RelationGetIndexList(table);
    for (int position = 0; position < list_length(indexes); ++position) {
        ::Relation index = index_open(list_nth_oid(indexes, position), AccessShareLock);
        if (proves_key(table, index)) {
            const AttrNumber* attributes = index->rd_index->indkey.values;
            keys.emplace_back(attributes, attributes + index->rd_index->indnkeyatts);
        }
        index_close(index, AccessShareLock);
    }
    list_free(indexes);
}

int proven_key_scopes = 0;
get_relation_info_hook_type next_relation_hook = nullptr;

bool may_show_duplicates(Oid index) {
    HeapTuple row = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));
    if (row == nullptr) {
        return true;
    }
    const bool is_new = !is_older_than_snapshot(row);
    ReleaseSysCache(row);
    return is_new || IsolationUsesXactSnapshot();
}

void hide_unproven_keys(PlannerInfo* planner, Oid table, bool is_parent, RelOptInfo* relation) {
    if (next_relation_hook != nullptr) {
        next_relation_hook(planner, table, is_parent, relation);
    }
    if (proven_key_scopes == 0 || !ActiveSnapshotSet()) {
        return;
    }
    for (int position = 0; position < list_length(relation->indexlist); ++position) {
        auto* index = list_nth_node(IndexOptInfo, relation->indexlist, position);
        index->unique = index->unique && !may_show_duplicates(index->indexoid);
    }
#if PG_VERSION_NUM >= 170000
    if (IsolationUsesXactSnapshot()) {
        relation->notnullattnums = nullptr;
    }
#endif
}

}  // namespace

OnlyProvenKeys::OnlyProvenKeys() {
    // A hook can never be taken out again, since another may have been put on top of it.
    static bool is_hooked = false;
    if (!std::exchange(is_hooked, true)) {
        next_relation_hook = std::exchange(get_relation_info_hook, hide_unproven_keys);
    }
    ++proven_key_scopes;
}

OnlyProvenKeys::~OnlyProvenKeys() {
    --proven_key_scopes;
}

std::vector<std::vector<AttrNumber>> proven_keys_of(TableReference table) {
    std::vector<std::vector<AttrNumber>> keys;
    // An older snapshot can see a deleted row beside the caller's own new one with the same key.
    if (IsolationUsesXactSnapshot()) {
        return keys;
    }
    guarded([&] {
        ::Relation relation = relation_open(table.relation, AccessShareLock);
        if (relation->rd_rel->relkind == RELKIND_RELATION &&
            !(table.includes_children && has_subclass(table.relation))) {
            add_keys(relation, keys);
        }
        relation_close(relation, NoLock);
    });
    return keys;
}

}  // namespace infine::pg
