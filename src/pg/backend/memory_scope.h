#pragma once

#include "pg/backend/postgres.h"

namespace infine::pg {

// Makes a memory context the current one for as long as it lives.
class MemoryScope {
  public:
    explicit MemoryScope(MemoryContext context) : outer_(MemoryContextSwitchTo(context)) {}
    ~MemoryScope() { MemoryContextSwitchTo(outer_); }
    MemoryScope(const MemoryScope&) = delete;
    MemoryScope& operator=(const MemoryScope&) = delete;

  private:
    MemoryContext outer_;
};

}  // namespace infine::pg
