// These functions give C++ access to node trees. Each guards its own calls to the server.
#pragma once

#include <cassert>
#include <map>
#include <utility>
#include <vector>

#include "core/model/plan.h"
#include "pg/backend/fence.h"

// NODE_AS gives the node as a `Type*`, or null if the node is null or of another type.
#define NODE_AS(Type, node) static_cast<Type*>(::infine::pg::node_if_tagged((node), T_##Type))

namespace infine::pg {

inline void* node_if_tagged(void* node, NodeTag tag) {
    return node != nullptr && nodeTag(node) == tag ? node : nullptr;
}

inline Node* as_node(void* node) {
    return static_cast<Node*>(node);
}

template <typename Element>
std::vector<Element*> elements(const List* list) {
    std::vector<Element*> result;
    result.reserve(list_length(list));
    for (int index = 0; index < list_length(list); ++index) {
        result.push_back(static_cast<Element*>(list_nth(list, index)));
    }
    return result;
}

template <typename Tree>
Tree* copy_of(const Tree* tree) {
    return guarded([&] { return static_cast<Tree*>(copyObjectImpl(tree)); });
}

struct NestedNode {
    Node* node = nullptr;
    // The depth counts the Query nodes above this node, including the root if that is a Query.
    int depth = 0;
};

// Lists every node, parents first. The walk enters sub-queries and RTEs, but not views.
std::vector<NestedNode> nodes_in(void* root);

bool has_subquery(Node* expression);

// Returns the free Vars, which refer to the query level that `root` is in, from left to right.
std::vector<Var*> free_vars(void* root);

// Once an expression belongs to a step, the varno of a free Var is a ColumnId plus 1.
inline ColumnId column_of(const Var* var) {
    assert(var->varno > 0);
    return static_cast<ColumnId>(var->varno - 1);
}

// A VarKey is a Var's range table index and attribute number.
using VarKey = std::pair<int, int>;

inline VarKey key_of(const Var* var) {
    return {var->varno, var->varattno};
}

// Returns a copy in which the free Vars that `replacements` lists are replaced.
Node* replace_vars(Node* expression, const std::map<VarKey, Node*>& replacements);

// Splits a qual at AND. A null qual has no conjuncts.
std::vector<Node*> conjuncts(Node* condition);

// Returns the target list without its resjunk entries.
std::vector<TargetEntry*> output_entries(const Query* query);

std::vector<std::string> output_entry_names(const Query* query);

// Returns the values of a list of String nodes.
std::vector<std::string> strings_in(const List* list);

Alias* make_alias(const std::string& name, const std::vector<std::string>& columns);

// Returns a query with `entry` as its FROM clause, and an empty target list.
Query* select_from(RangeTblEntry* entry);

}  // namespace infine::pg
