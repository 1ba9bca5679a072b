#include "pg/backend/subtransaction.h"

#include "pg/backend/fence.h"

namespace infine::pg {

void in_read_only_subtransaction(const std::function<void()>& body) {
    MemoryContext context = CurrentMemoryContext;
    ResourceOwner owner = CurrentResourceOwner;
    const auto end_with = [&](void (*end)()) {
        MemoryContextSwitchTo(context);
        guarded(end);
        MemoryContextSwitchTo(context);
        CurrentResourceOwner = owner;
    };

    guarded([] { BeginInternalSubTransaction(nullptr); });
    MemoryContextSwitchTo(context);
    // Both commit and rollback of the subtransaction restore XactReadOnly.
    XactReadOnly = true;
    try {
        body();
        // A read-only transaction may still write a temporary table, or a large object.
        if (TransactionIdIsValid(GetCurrentTransactionIdIfAny())) {
            refuse(ERRCODE_READ_ONLY_SQL_TRANSACTION, "a function in the query has tried to write",
                   "Store the query's result in a table, and pass that: discovery only reads.",
                   "Its changes have been undone.");
        }
        end_with(ReleaseCurrentSubTransaction);
    } catch (...) {
        end_with(RollbackAndReleaseCurrentSubTransaction);
        throw;
    }
}

}  // namespace infine::pg
