#include "pg/backend/snapshot.h"

#include <algorithm>
#include <set>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

bool is_newer_than_snapshot(Oid relation) {
    HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
    if (row == nullptr) {
        return false;
    }
    const TransactionId writer = HeapTupleHeaderGetXmin(row->t_data);
    ReleaseSysCache(row);
    return !TransactionIdIsCurrentTransactionId(writer) &&
           XidInMVCCSnapshot(writer, GetActiveSnapshot());
}

// Creating, truncating or rewriting a table gives it a new relfilenode. Call it inside guarded().
bool has_file_newer_than_snapshot(Oid relation) {
    const Oid file = GetSysCacheOid1(RELOID, Anum_pg_class_relfilenode, ObjectIdGetDatum(relation));
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(relation));
    ::Relation catalog = table_open(RelationRelationId, AccessShareLock);
    SysScanDesc scan =
        systable_beginscan(catalog, ClassOidIndexId, true, GetActiveSnapshot(), 1, &key);
    HeapTuple row = systable_getnext(scan);
    const Oid seen =
        row != nullptr ? reinterpret_cast<Form_pg_class>(GETSTRUCT(row))->relfilenode : InvalidOid;
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return seen != file;
}

// For partitions, the planner trusts the relation cache, which can be behind the catalog.
List* children_of(Oid table) {
    // `table` may name no relation, since the planner takes any oid constant in a query for one.
    if (const char kind = get_rel_relkind(table); kind != RELKIND_PARTITIONED_TABLE) {
        return kind == '\0' ? NIL : find_inheritance_children(table, NoLock);
    }
    List* children = NIL;
    if (::Relation relation = try_relation_open(table, AccessShareLock)) {
        PartitionDesc partitions = RelationGetPartitionDesc(relation, true);
        for (int index = 0; index < partitions->nparts; ++index) {
            children = lappend_oid(children, partitions->oids[index]);
        }
        relation_close(relation, NoLock);
    }
    return children;
}

}  // namespace

bool push_snapshot_if_outdated(std::span<const Oid> relations) {
    return guarded([&] {
        if (IsolationUsesXactSnapshot() ||
            std::ranges::none_of(relations, is_newer_than_snapshot)) {
            return false;
        }
        // The caller's own changes stay as visible as they were.
        const CommandId command = GetActiveSnapshot()->curcid;
        PushCopiedSnapshot(GetTransactionSnapshot());
        GetActiveSnapshot()->curcid = command;
        return true;
    });
}

void require_storage_of_snapshot(std::span<const Oid> relations) {
    for (const Oid relation : relations) {
        if (IsolationUsesXactSnapshot() &&
            guarded([&] { return has_file_newer_than_snapshot(relation); })) {
            const std::string name = guarded([&] { return get_rel_name(relation); });
            refuse(ERRCODE_T_R_SERIALIZATION_FAILURE,
                   "table \"" + name + "\" has been reloaded since the transaction began",
                   "Call it again in a new transaction, or under READ COMMITTED.",
                   "To this transaction, a table that has been created, truncated or rewritten "
                   "since may look empty.");
        }
    }
}

TableSet table_set_of(std::span<const Oid> relations) {
    TableSet set;
    for (const Oid relation : relations) {
        const char* schema =
            guarded([&] { return get_namespace_name(get_rel_namespace(relation)); });
        set.names.emplace_back(
            schema != nullptr ? schema : "",
            schema != nullptr && guarded([&] { return RelationIsVisible(relation); }));
    }
    set.members.assign(relations.begin(), relations.end());
    std::set<Oid> expanded;
    for (std::size_t next = 0; next < set.members.size(); ++next) {
        const Oid table = set.members[next];
        const List* children =
            expanded.insert(table).second ? guarded([&] { return children_of(table); }) : NIL;
        for (int index = 0; index < list_length(children); ++index) {
            set.members.push_back(list_nth_oid(children, index));
        }
    }
    return set;
}

}  // namespace infine::pg
