// Deparsed text can differ in meaning from its tree: the deparser leaves some things out, and a
// view may be older than a cast, an overload or a column. These functions check that the text reads
// back as the tree. The trees must be detached.
#pragma once

#include <string>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

// Checks the text that deparse() prints.
bool expression_reads_back(Node* expression);

// Checks the text that deparse_item() prints.
bool item_reads_back(const RangeTblEntry* entry, const std::vector<std::string>& column_names);

}  // namespace infine::pg
