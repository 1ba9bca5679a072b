// This file decides whether two texts of a sub-query differ only in how they were printed.
#pragma once

#include <string>

namespace infine::pg {

// Each text is what follows FROM, with every name qualified. Major versions of PostgreSQL print one
// query in different ways, and a view that was dumped and restored may print in yet another.
//
// A text that PostgreSQL rejects counts as different from every other text. Nothing in either text
// is run, and no relation is locked unless both name it.
bool is_same_subquery(const std::string& first, const std::string& second);

}  // namespace infine::pg
