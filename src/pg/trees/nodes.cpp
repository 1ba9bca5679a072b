#include "pg/trees/nodes.h"

#include "core/runtime/interrupts.h"
#include "pg/backend/compat.h"

namespace infine::pg {
namespace {

// The lists are PostgreSQL's, because a vector could throw across the walker's C frames.
struct NodeListContext {
    List* nodes = NIL;
    List* depths = NIL;
    int depth = 0;
};

bool list_node(Node* node, void* context) {
    if (node == nullptr) {
        return false;
    }
    CHECK_FOR_INTERRUPTS();
    auto& listing = *static_cast<NodeListContext*>(context);
    listing.nodes = lappend(listing.nodes, node);
    listing.depths = lappend_int(listing.depths, listing.depth);
    if (auto* query = NODE_AS(Query, node)) {
        ++listing.depth;
        query_tree_walker(query, as_callback(list_node), context, QTW_EXAMINE_RTES_BEFORE);
        --listing.depth;
    } else if (!IsA(node, RangeTblEntry)) {
        expression_tree_walker(node, as_callback(list_node), context);
    }
    return false;
}

struct ReplaceVarsContext {
    const std::map<VarKey, Node*>* replacements = nullptr;
    Index depth = 0;
};

Node* replace_in(Node* node, void* context) {
    auto& replacing = *static_cast<ReplaceVarsContext*>(context);
    if (const auto* var = NODE_AS(Var, node); var && var->varlevelsup == replacing.depth) {
        const auto found = replacing.replacements->find(key_of(var));
        if (found != replacing.replacements->end()) {
            Node* replacement = as_node(copyObjectImpl(found->second));
            IncrementVarSublevelsUp(replacement, static_cast<int>(replacing.depth), 0);
            return replacement;
        }
    }
    if (auto* query = NODE_AS(Query, node)) {
        ++replacing.depth;
        Query* replaced = query_tree_mutator(query, as_callback(replace_in), context, 0);
        --replacing.depth;
        return as_node(replaced);
    }
    return expression_tree_mutator(node, as_callback(replace_in), context);
}

}  // namespace

std::vector<NestedNode> nodes_in(void* root) {
    check_for_interrupts();
    NodeListContext listing;
    guarded([&] {
        // Every recursion over a query calls nodes_in(), so this check protects the C++ callers
        // too.
        check_stack_depth();
        if (auto* entry = NODE_AS(RangeTblEntry, root)) {
            range_table_entry_walker(entry, as_callback(list_node), &listing,
                                     QTW_EXAMINE_RTES_BEFORE);
        } else {
            list_node(as_node(root), &listing);
        }
    });
    std::vector<NestedNode> nodes;
    nodes.reserve(list_length(listing.nodes));
    for (int index = 0; index < list_length(listing.nodes); ++index) {
        nodes.push_back(
            {as_node(list_nth(listing.nodes, index)), list_nth_int(listing.depths, index)});
    }
    list_free(listing.nodes);
    list_free(listing.depths);
    return nodes;
}

bool has_subquery(Node* expression) {
    return guarded([&] { return checkExprHasSubLink(expression); });
}

std::vector<Var*> free_vars(void* root) {
    std::vector<Var*> vars;
    for (const auto [node, depth] : nodes_in(root)) {
        if (auto* var = NODE_AS(Var, node); var && static_cast<int>(var->varlevelsup) == depth) {
            vars.push_back(var);
        }
    }
    return vars;
}

Node* replace_vars(Node* expression, const std::map<VarKey, Node*>& replacements) {
    ReplaceVarsContext replacing{.replacements = &replacements};
    return guarded([&] { return replace_in(expression, &replacing); });
}

std::vector<Node*> conjuncts(Node* condition) {
    std::vector<Node*> parts;
    std::vector<Node*> pending{condition};
    while (!pending.empty()) {
        Node* part = pending.back();
        pending.pop_back();
        if (is_andclause(part)) {
            const auto arguments = elements<Node>(NODE_AS(BoolExpr, part)->args);
            pending.insert(pending.end(), arguments.rbegin(), arguments.rend());
        } else if (part != nullptr) {
            parts.push_back(part);
        }
    }
    return parts;
}

std::vector<TargetEntry*> output_entries(const Query* query) {
    auto entries = elements<TargetEntry>(query->targetList);
    std::erase_if(entries, [](const TargetEntry* entry) { return entry->resjunk; });
    return entries;
}

std::vector<std::string> output_entry_names(const Query* query) {
    std::vector<std::string> names;
    for (const TargetEntry* entry : output_entries(query)) {
        names.emplace_back(entry->resname != nullptr ? entry->resname : "?column?");
    }
    return names;
}

std::vector<std::string> strings_in(const List* list) {
    std::vector<std::string> strings;
    for (const String* string : elements<String>(list)) {
        strings.emplace_back(string->sval);
    }
    return strings;
}

Alias* make_alias(const std::string& name, const std::vector<std::string>& columns) {
    return guarded([&] {
        List* names = NIL;
        for (const std::string& column : columns) {
            names = lappend(names, makeString(pstrdup(column.c_str())));
        }
        return makeAlias(name.c_str(), names);
    });
}

Query* select_from(RangeTblEntry* entry) {
    return guarded([&] {
        RangeTblRef* reference = makeNode(RangeTblRef);
        reference->rtindex = 1;
        Query* query = makeNode(Query);
        query->commandType = CMD_SELECT;
        query->rtable = lappend(NIL, entry);
        query->jointree = makeFromExpr(lappend(NIL, reference), nullptr);
        return query;
    });
}

}  // namespace infine::pg
