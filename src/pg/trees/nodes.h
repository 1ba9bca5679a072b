// PostgreSQL's node trees, for C++. Each function here guards its own calls to the server.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "core/model/plan.h"
#include "pg/backend/fence.h"

// The node as a `Type*`, or null if it is null or of another type.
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
    // The number of Query nodes between the root, which counts if it is one, and this node.
    int depth = 0;
};

// Every node, parents first, through sub-queries and range table entries but not into views.
std::vector<NestedNode> nodes_in(void* root);

bool has_subquery(Node* expression);

// The Vars that refer to the query in which `root` stands, from left to right.
std::vector<Var*> free_vars(void* root);

// Once a query is in steps, a free Var stands for one of their columns.
inline ColumnId column_of(const Var* var) {
    return static_cast<ColumnId>(var->varno - 1);
}

// A Var's range table index and attribute number.
using VarKey = std::pair<int, int>;

inline VarKey key_of(const Var* var) {
    return {var->varno, var->varattno};
}

// A copy in which the free Vars that are listed are replaced.
Node* replace_vars(Node* expression, const std::map<VarKey, Node*>& replacements);

// The parts of a condition, split at AND. Null has none.
std::vector<Node*> conjuncts(Node* condition);

// The select list, without what is there only for ORDER BY and its like.
std::vector<TargetEntry*> output_entries(const Query* query);

std::vector<std::string> output_entry_names(const Query* query);

// The values of a list of String nodes.
std::vector<std::string> strings_in(const List* list);

Alias* make_alias(const std::string& name, const std::vector<std::string>& columns);

// A query with `entry` as its FROM clause, and an empty select list.
Query* select_from(RangeTblEntry* entry);

}  // namespace infine::pg
