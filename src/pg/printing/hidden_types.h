// A caller may use a column whose type is in a schema without USAGE, but cannot name that type.
// Call these inside guarded().
#pragma once

#include "pg/backend/postgres.h"

namespace infine::pg {

bool is_hidden_type(Oid type);

// A copy that the deparser prints as the caller must have written it: with untyped literals, and
// without the casts to hidden types that the parser added.
Node* without_hidden_types(Node* tree);

}  // namespace infine::pg
