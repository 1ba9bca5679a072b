// What the names in a tree have resolved to. Two trees with one text mean the same if these agree.
// equal() would be too strict: a stored view keeps old column names, and does not know new ones.
#pragma once

#include <string>
#include <utility>

#include "pg/trees/nodes.h"

namespace infine::pg {

// The relations, columns, functions, operators, types, collations and constants, in order.
std::string meaning_of(Node* tree);

// For a column of functions in FROM, which function gives it and as which of its columns: their
// row types can grow. Other items count as one function.
std::pair<int, int> place_in_item(const RangeTblEntry* entry, AttrNumber attribute);

}  // namespace infine::pg
