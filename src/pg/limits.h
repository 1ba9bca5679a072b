// The wording of the limits. These raise PostgreSQL errors, so only the entry fence calls them.
#pragma once

#include "core/runtime/errors.h"

namespace infine::pg {

[[noreturn]] void raise_limit(Limit limit);
[[noreturn]] void raise_out_of_memory();

}  // namespace infine::pg
