#pragma once

#include <exception>

#include "pg/backend/fence.h"

namespace infine::pg {

// While it lives, PostgreSQL allocates in a context that is freed with it.
class ScratchMemory {
  public:
    ScratchMemory() : outer_(CurrentMemoryContext), context_(guarded(create)) {
        MemoryContextSwitchTo(context_);
    }

    ~ScratchMemory() {
        MemoryContextSwitchTo(outer_);
        // An error may still point into the context, which then goes with its parent.
        if (std::uncaught_exceptions() == exceptions_) {
            MemoryContextDelete(context_);
        }
    }

    ScratchMemory(const ScratchMemory&) = delete;
    ScratchMemory& operator=(const ScratchMemory&) = delete;

  private:
    static MemoryContext create() {
        return AllocSetContextCreateInternal(CurrentMemoryContext, "infine analysis",
                                             ALLOCSET_DEFAULT_SIZES);
    }

    MemoryContext outer_;
    MemoryContext context_;
    int exceptions_ = std::uncaught_exceptions();
};

}  // namespace infine::pg
