#pragma once

#include <cstddef>
#include <string_view>

#include "core/coding/dictionary.h"

namespace infine::pg {

// Sets a row to a numeric's value, whatever its display scale. `stored` is the content of the
// varlena. The function calls nothing in PostgreSQL, so it raises no PostgreSQL error.
void set_numeric(ValueBatch& batch, std::size_t row, std::string_view stored);

// Turns what set_numeric() stored into text that numeric's input function reads.
std::string numeric_text(const StoredValue& value);

}  // namespace infine::pg
