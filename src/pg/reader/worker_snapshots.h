// Under READ COMMITTED, Citus's workers take a new snapshot for each of our statements. A call that
// is a transaction of its own has them keep one instead. In a longer transaction that would change
// what later statements see, so there the call checks that no worker has committed anything.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "pg/backend/fence.h"

namespace infine::pg {

class WorkerSnapshots {
  public:
    // Construct this before the first read of `relations`.
    explicit WorkerSnapshots(std::span<const Oid> relations);
    // Call this after the last read.
    bool have_stayed_the_same() const;

  private:
    std::optional<std::string> watched_;
};

// A WorkerIsolation must exist around each statement that may begin a transaction on a Citus
// worker.
class WorkerIsolation {
  public:
    WorkerIsolation();
    ~WorkerIsolation() { XactIsoLevel = level_; }
    WorkerIsolation(const WorkerIsolation&) = delete;
    WorkerIsolation& operator=(const WorkerIsolation&) = delete;

  private:
    int level_ = XactIsoLevel;
};

}  // namespace infine::pg
