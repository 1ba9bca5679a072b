#pragma once

#include <cstddef>
#include <string_view>

#include "core/coding/dictionary.h"

namespace infine::pg {

// Sets a row to a numeric's value, whatever its display scale. `stored` is the content of the
// varlena. It calls nothing in PostgreSQL.
void set_numeric(ValueBatch& batch, std::size_t row, std::string_view stored);

// The other way, as text that numeric's input function reads.
std::string numeric_text(const StoredValue& value);

}  // namespace infine::pg
