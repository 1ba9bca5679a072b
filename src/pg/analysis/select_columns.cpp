// Most Vars resolve directly to an attribute of a leaf or an output of a sub-select. The work in
// this file is for the merged columns of USING and NATURAL joins. A merged column also stands for
// each input column that supplies its values and has the same equality, so that dependencies of the
// inputs can be traced to it. A merged column that needs COALESCE or a cast becomes an expression
// of the join step.
#include "pg/analysis/select_columns.h"

#include <algorithm>
#include <cassert>
#include <stdexcept>
#include <utility>

#include "pg/backend/compat.h"
#include "pg/trees/expressions.h"

namespace infine::pg {
namespace {

// USING drops a length limit, as that of varchar(10), with a cast that changes no value.
const Var* as_plain_column(Node* value) {
    if (const auto* relabel = NODE_AS(RelabelType, value)) {
        const auto* var = NODE_AS(Var, relabel->arg);
        return var && var->vartype == relabel->resulttype ? var : nullptr;
    }
    return NODE_AS(Var, value);
}

// If the sides differ in their equality, as citext and text do, a dependency on one side says
// nothing about the merged column.
bool sides_have_same_equality(Node* condition) {
    const auto comparison = as_column_comparison(condition);
    return comparison && ((comparison->left->vartype == comparison->right->vartype &&
                           comparison->left->varcollid == comparison->right->varcollid) ||
                          codes_decide(*comparison));
}

// Returns whether no function can tell equal values of the type apart, unlike 1.0 and 1.00.
bool equals_are_identical(Oid type, Oid collation) {
    constexpr auto kAlways =
        std::to_array<Oid>({INT2OID, INT4OID, INT8OID, OIDOID, TIMESTAMPOID, TIMESTAMPTZOID});
    return std::ranges::count(kAlways, type) > 0 ||
           (type == TEXTOID && guarded([&] { return get_collation_isdeterministic(collation); }));
}

// Returns whether the operator, or its negator, is in the type's default B-tree operator family.
bool respects_equality(Oid comparison, Oid type) {
    return guarded([&] {
        const Oid family =
            lookup_type_cache(getBaseType(type), TYPECACHE_BTREE_OPFAMILY)->btree_opf;
        return op_in_opfamily(comparison, family) ||
               op_in_opfamily(get_negator(comparison), family);
    });
}

// Returns whether the qual is sure to give the same result for equal values of the column.
bool is_invariant_under_equality(Node* condition, const Var* column) {
    const auto is_column = [&](Node* node) {
        const auto* var = NODE_AS(Var, node);
        return var != nullptr && key_of(var) == key_of(column) && var->varlevelsup == 0;
    };
    std::ptrdiff_t compared = 0;
    for (const auto [node, depth] : nodes_in(condition)) {
        const auto* call = NODE_AS(OpExpr, node);
        const auto* list = NODE_AS(ScalarArrayOpExpr, node);
        if (depth == 0 && (call || list) &&
            respects_equality(call ? call->opno : list->opno, column->vartype)) {
            compared +=
                std::ranges::count_if(elements<Node>(call ? call->args : list->args), is_column);
        } else if (const auto* test = NODE_AS(NullTest, node); test && depth == 0) {
            compared += is_column(as_node(test->arg)) ? 1 : 0;
        }
    }
    return equals_are_identical(column->vartype, column->varcollid) ||
           compared == std::ranges::count(free_vars(condition), key_of(column), key_of);
}

// Casts the left column to the right one's type. Returns null unless the results would be equal.
Node* left_as_right(Node* condition) {
    const auto comparison = as_column_comparison(condition);
    if (!comparison || comparison->left->varcollid != comparison->right->varcollid ||
        !respects_equality(comparison->comparison, comparison->right->vartype)) {
        return nullptr;
    }
    Var* left = copy_of(comparison->left);
    return guarded([&] {
        Node* cast =
            coerce_to_target_type(nullptr, as_node(left), left->vartype, comparison->right->vartype,
                                  -1, COERCION_IMPLICIT, COERCE_IMPLICIT_CAST, -1);
        if (cast != nullptr) {
            exprSetCollation(cast, left->varcollid);
        }
        return cast;
    });
}

void extend(Binding& binding, const Binding& more) {
    for (const ColumnId column : more) {
        if (std::ranges::find(binding, column) == binding.end()) {
            binding.push_back(column);
        }
    }
}

}  // namespace

void SelectColumns::bind_leaf(int index, StepId leaf) {
    leaves_.emplace(index, leaf);
}

void SelectColumns::bind_subselect(int index, const std::vector<Binding>& outputs) {
    int attribute = 0;
    for (const Binding& output : outputs) {
        bindings_.emplace(VarKey{index, ++attribute}, output);
    }
}

void SelectColumns::merge_using_columns(const JoinExpr* join, StepId step) {
    assert(join->usingClause != NIL && is_join(tree_.steps[step].op));
    const RangeTblEntry* entry = rt_fetch(join->rtindex, scope_->query->rtable);
    const std::vector<std::string> names = strings_in(join->usingClause);
    // The parser makes one condition for each name, and lists the merged columns first.
    const std::vector<Node*> conditions = conjuncts(join->quals);
    for (int index = 0; std::cmp_less(index, names.size()); ++index) {
        Node* condition = conditions.at(index);
        const std::vector<Var*> sides = free_vars(condition);
        Node* value = as_node(list_nth(entry->joinaliasvars, index));

        Binding binding{merged_column(join, step, index + 1, value)};
        const bool has_same_equality = sides_have_same_equality(condition);
        for (const std::size_t side : {0, 1}) {
            const Binding input = merged_binding(sides.at(side));
            const bool is_merged = join->jointype == JOIN_FULL || !pads(tree_.steps[step].op, side);
            if (is_merged && (has_same_equality || input.front() == binding.front())) {
                extend(binding, input);
            }
        }

        tree_.steps[step].conditions.push_back({translate(condition), names[index]});
        tree_.steps[step].select_list.push_back({names[index], binding.front()});
        if (const auto* var = NODE_AS(Var, value)) {
            merged_[key_of(var)] = binding;
            const bool is_right =
                join->jointype == JOIN_INNER && key_of(var) == key_of(sides.at(1));
            if (Node* cast = is_right ? left_as_right(condition) : nullptr) {
                left_casts_[key_of(var)] = translate(cast).written;
            }
        }
        bindings_[{join->rtindex, index + 1}] = std::move(binding);
    }
}

ColumnId SelectColumns::merged_column(const JoinExpr* join, StepId step, int position,
                                      Node* value) {
    if (const Var* var = as_plain_column(value)) {
        return own_binding(var).front();
    }
    Expression expression = translate(value);
    if (join->jointype != JOIN_FULL) {
        casts_.emplace(VarKey{join->rtindex, position}, expression.written);
    }
    return tree_.add_expression(step, std::move(expression));
}

Binding SelectColumns::output_binding(const Var* var) {
    return names_its_table(var) ? own_binding(var) : merged_binding(var);
}

Expression SelectColumns::translate(Node* expression) {
    return items_.expression(replace_vars(expression, replacements_in(expression)), scope_);
}

// In a stored view, the merged column and the right input's column are the same Var. Such a Var is
// taken for the merged column, which is the more common use.
Expression SelectColumns::translate_condition(Node* condition) {
    std::map<VarKey, Node*> replacements = left_casts_;
    for (const Var* var : free_vars(condition)) {
        if (replacements.contains(key_of(var)) &&
            (names_its_table(var) || !is_invariant_under_equality(condition, var))) {
            replacements.erase(key_of(var));
        }
    }
    replacements.merge(replacements_in(condition));
    return items_.expression(replace_vars(condition, replacements), scope_);
}

// Returns whether the Var was written as `t.c`. A view's Vars have no location, so no qualifier.
bool SelectColumns::names_its_table(const Var* var) const {
    const auto qualifier = qualifiers_.find(var->location);
    return qualifier != qualifiers_.end() &&
           qualifier->second == rt_fetch(var->varno, scope_->query->rtable)->eref->aliasname;
}

std::map<VarKey, Node*> SelectColumns::replacements_in(Node* expression) {
    std::map<VarKey, Node*> replacements;
    for (const Var* var : free_vars(expression)) {
        const auto cast = casts_.find(key_of(var));
        replacements[key_of(var)] =
            cast != casts_.end() ? cast->second : tree_.columns[own_binding(var).front()].reference;
    }
    return replacements;
}

Binding SelectColumns::own_binding(const Var* var) {
    if (const auto leaf = leaves_.find(var->varno); leaf != leaves_.end()) {
        return {tree_.attribute_column(leaf->second, var)};
    }
    if (const auto bound = bindings_.find(key_of(var)); bound != bindings_.end()) {
        return bound->second;
    }
    throw std::logic_error("a column belongs to no step");
}

Binding SelectColumns::merged_binding(const Var* var) {
    const auto merged = merged_.find(key_of(var));
    return merged != merged_.end() ? merged->second : own_binding(var);
}

}  // namespace infine::pg
