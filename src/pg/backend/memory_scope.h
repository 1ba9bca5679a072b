#pragma once

#include <exception>

#include "pg/backend/fence.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// A MemoryScope makes a memory context the current one until the end of the C++ scope.
class MemoryScope {
  public:
    explicit MemoryScope(MemoryContext context) : outer_(MemoryContextSwitchTo(context)) {}
    ~MemoryScope() { MemoryContextSwitchTo(outer_); }
    MemoryScope(const MemoryScope&) = delete;
    MemoryScope& operator=(const MemoryScope&) = delete;

  private:
    MemoryContext outer_;
};

// ScratchMemory makes a new memory context the current one, and deletes it at the end of the scope.
class ScratchMemory {
  public:
    ScratchMemory() : outer_(CurrentMemoryContext), context_(guarded(create)) {
        MemoryContextSwitchTo(context_);
    }

    ~ScratchMemory() {
        MemoryContextSwitchTo(outer_);
        // An error in flight may point into the context, so the context is left to its parent.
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
