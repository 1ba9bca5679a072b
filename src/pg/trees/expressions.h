// What can be told about a condition or an expression from its operators and functions.
#pragma once

#include <optional>

#include "pg/trees/nodes.h"

namespace infine::pg {

// `column = column` or `column IS NOT DISTINCT FROM column`, seen through implicit casts.
struct ColumnComparison {
    const Var* left = nullptr;
    const Var* right = nullptr;
    Oid comparison = InvalidOid;
    Oid collation = InvalidOid;
    bool nulls_match = false;
};

std::optional<ColumnComparison> as_column_comparison(Node* condition);

// Whether the codes of the two columns alone give the comparison's answer.
bool codes_decide(const ColumnComparison& comparison);

// True only if no row can make the expression raise an error.
bool is_infallible(Node* expression);

// This looks at the node alone, not at its arguments.
bool calls_volatile_function(Node* node);

// False if the node is a join whose USING, in a shown sub-query, would find another "=".
bool using_finds_its_operators(Node* node);

// The operator that `name` stands for between these types, if any. Call it inside guarded().
Oid resolve_operator(char* name, Oid left_type, Oid right_type);

// The argument of an implicit cast, or else the expression itself.
Node* without_implicit_cast(Node* expression);

}  // namespace infine::pg
