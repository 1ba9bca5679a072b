// Printed text can mean something else than its tree: the deparser leaves some things out, and a
// view may be older than a cast, an overload or a column. So each text is analysed again, and its
// names must resolve to what the tree has. The trees must be detached.
#pragma once

#include <string>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

// For the text of deparse().
bool expression_reads_back(Node* expression);

// For the text of deparse_item().
bool item_reads_back(const RangeTblEntry* entry, const std::vector<std::string>& column_names);

}  // namespace infine::pg
