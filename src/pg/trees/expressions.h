// These functions tell what an expression's operators and functions imply about its behaviour.
#pragma once

#include <optional>

#include "pg/trees/nodes.h"

namespace infine::pg {

// A ColumnComparison is `a = b` or `a IS NOT DISTINCT FROM b` on columns, ignoring implicit casts.
struct ColumnComparison {
    const Var* left = nullptr;
    const Var* right = nullptr;
    Oid comparison = InvalidOid;
    Oid collation = InvalidOid;
    bool nulls_match = false;
};

std::optional<ColumnComparison> as_column_comparison(Node* condition);

// Returns whether the codes of the two columns alone give the comparison's answer.
bool codes_decide(const ColumnComparison& comparison);

// Returns true only if no row can make the expression raise an error.
bool is_infallible(Node* expression);

// This function looks at the node alone, and not at its arguments.
bool calls_volatile_function(Node* node);

// Returns false for a join whose USING, deparsed and parsed again, would find another "=".
bool using_finds_its_operators(Node* node);

// Returns the operator that `name` resolves to for these types, if any. Call it inside guarded().
Oid resolve_operator(char* name, Oid left_type, Oid right_type);

// Returns the argument of an implicit cast, or else the expression itself.
Node* without_implicit_cast(Node* expression);

}  // namespace infine::pg
