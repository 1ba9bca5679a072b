// Brings the deparser's text closer to what a person writes, without changing what it means.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {

// The constant with the type unknown, which the deparser prints without a cast. Call it inside
// guarded().
Node* untyped_literal(const Const* constant);

// Turns `(a)::text = 'x'::text` into `a = 'x'`, if the node is such a call and the short form
// finds the same operator. The tree is then fit only for deparsing. Call it inside guarded().
void omit_implied_types(Node* node);

// Whether the deparser puts parentheses around the whole expression that it can do without.
bool is_printed_in_parentheses(Node* expression);

// Spells `~~` and its relatives as LIKE in `text`, which is what `nodes` were printed as.
std::string with_like_keywords(std::string_view text, const std::vector<NestedNode>& nodes);

}  // namespace infine::pg
