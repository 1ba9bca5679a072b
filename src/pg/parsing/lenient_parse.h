// The query argument need not be exact SQL, and this file tries its other readings.
#pragma once

#include <string>

#include "pg/parsing/parse.h"

namespace infine::pg {

// Tries parse_query(). If that fails, the text is taken for a relation's name, then for SQL with
// unusual spaces, and then for what follows SELECT * FROM. If all readings fail, the error is that
// of the reading that got furthest.
ParsedQuery parse_leniently(const std::string& text);

}  // namespace infine::pg
