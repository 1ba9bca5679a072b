#pragma once

#include <string>

#include "pg/backend/postgres.h"

namespace infine::pg {

// SQL for the value as jsonb. One that is or contains json which jsonb cannot hold gives its text.
std::string as_jsonb(const std::string& value, Oid type);

}  // namespace infine::pg
