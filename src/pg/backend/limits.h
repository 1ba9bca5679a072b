// The wording of the limits. These raise PostgreSQL errors, so only the entry fence calls them.
#pragma once

#include "core/runtime/errors.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

[[noreturn]] void raise_limit(Limit limit);
[[noreturn]] void raise_out_of_memory();
// Raises it as it was, except that PostgreSQL's own "out of memory" gains a hint.
[[noreturn]] void raise_again(ErrorData* error);

}  // namespace infine::pg
