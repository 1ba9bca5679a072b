#pragma once

#include <cstddef>
#include <string_view>

#include "core/coding/value_batch.h"

namespace infine::pg {

// Sets a row to a numeric's value, whatever its display scale. `stored` is the content of the
// varlena. It calls nothing in PostgreSQL.
void set_numeric(ValueBatch& batch, std::size_t row, std::string_view stored);

}  // namespace infine::pg
