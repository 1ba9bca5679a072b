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

}  // namespace infine::pg
