#include "pg/subtransaction.h"

#include "pg/fence.h"

extern "C" {
#include "access/xact.h"
#include "utils/resowner.h"
}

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
    // Either end of the subtransaction restores it.
    XactReadOnly = true;
    try {
        body();
        end_with(ReleaseCurrentSubTransaction);
    } catch (...) {
        end_with(RollbackAndReleaseCurrentSubTransaction);
        throw;
    }
}

}  // namespace infine::pg
