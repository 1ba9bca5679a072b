#include "pg/backend/snapshot.h"

#include <algorithm>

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

// Each of those commands gives the table a new file. Call it inside guarded().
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

}  // namespace infine::pg
