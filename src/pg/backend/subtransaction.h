#pragma once

#include <functional>

namespace infine::pg {

// Runs `body` in a subtransaction in which any write fails, as SPI's read-only flag alone does not
// ensure. If `body` throws, the subtransaction is rolled back first. Otherwise its locks are kept.
// The current memory context and the active snapshot stay the caller's.
void in_read_only_subtransaction(const std::function<void()>& body);

}  // namespace infine::pg
