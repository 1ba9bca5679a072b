#include "pg/printing/hidden_types.h"

#include "pg/backend/compat.h"
#include "pg/printing/readable.h"

namespace infine::pg {
namespace {

// What IN makes of a list of literals.
bool is_array_of_constants(Node* node) {
    const auto* array = NODE_AS(ArrayExpr, node);
    bool are_constants = array != nullptr;
    for (int index = 0; are_constants && index < list_length(array->elements); ++index) {
        are_constants = IsA(list_nth(array->elements, index), Const);
    }
    return are_constants;
}

Node* leave_out_hidden_types(Node* node, void* context) {
    if (node == nullptr) {
        return nullptr;
    }
    if (auto* query = NODE_AS(Query, node)) {
        return as_node(query_tree_mutator(query, as_callback(leave_out_hidden_types), context,
                                          QTW_IGNORE_JOINALIASES));
    }
    Node* uncast = strip_implicit_coercions(node);
    const bool shows_type = uncast != node || IsA(node, Const) || is_array_of_constants(node);
    if (!shows_type || !is_hidden_type(exprType(node))) {
        return expression_tree_mutator(node, as_callback(leave_out_hidden_types), context);
    }
    if (uncast != node) {
        return leave_out_hidden_types(uncast, context);
    }
    if (IsA(node, ArrayExpr)) {
        node = as_node(
            evaluate_expr(reinterpret_cast<Expr*>(node), exprType(node), -1, exprCollation(node)));
    }
    return untyped_literal(NODE_AS(Const, node));
}

}  // namespace

bool is_hidden_type(Oid type) {
    const ObjectAddress address{TypeRelationId, type, 0};
    return type >= FirstNormalObjectId && !may_use_schema(get_object_namespace(&address));
}

Node* without_hidden_types(Node* tree) {
    return leave_out_hidden_types(tree, nullptr);
}

}  // namespace infine::pg
