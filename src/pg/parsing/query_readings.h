// What the query argument may mean, when it is not SQL as it stands.
#pragma once

#include <string>

#include "pg/parsing/parse.h"

namespace infine::pg {

// As parse_query(). If that fails, the text is taken for a relation's name, then for SQL with
// unusual spaces, and then for what follows SELECT * FROM. The error is that of the reading that
// got furthest.
ParsedQuery parse_as_meant(const std::string& text);

}  // namespace infine::pg
