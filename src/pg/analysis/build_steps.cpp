// This file takes an analysed SELECT apart into a tree of steps, following the query's text rather
// than the planner's choices. A SELECT that Opacity rejects becomes one opaque step, which is a
// leaf that PostgreSQL runs. Any other SELECT goes through four phases:
//
// 1. Each FROM item becomes a leaf, a join, or the steps of the view or sub-select that it names.
// 2. The FROM list is joined. Each conjunct of WHERE and of an inner join's ON is pushed down to
//    the lowest step that has its columns, but never into the nullable side of an outer join.
// 3. The target list adds a computation if it has expressions, and DISTINCT adds a step above that.
// 4. With infine.provenance = all, groupings, windows and LIMIT add steps (see whole_steps.cpp).
//
// Last, each step whose rows may vary between two reads gets a spool, a tuplestore that is filled
// once. The invariant is that every read of a step gives the same rows, and that the top step gives
// the rows of the query.
//
// Every expression must read back from its deparsed text. If one does not, the build starts again
// with the view around it unexpanded, so there is at most one attempt for each view and two more.
// The limits in size_limits.h bound the size of an attempt.
#include "pg/analysis/build_steps.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>

#include "core/runtime/interrupts.h"
#include "pg/analysis/from_items.h"
#include "pg/analysis/lateral_functions.h"
#include "pg/analysis/opacity.h"
#include "pg/analysis/whole_steps.h"
#include "pg/backend/compat.h"
#include "pg/trees/size_limits.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

// Returns the operator of the step that a qual makes, unless the qual goes into an inner join.
Operator operator_for(const Condition& condition) {
    Node* written = condition.expression.written;
    const bool is_negated = is_notclause(written);
    const auto* link = NODE_AS(SubLink, is_negated ? as_node(get_notclausearg(written)) : written);
    if (link == nullptr) {
        return Operator::kSelection;
    }
    if (link->subLinkType == EXISTS_SUBLINK) {
        return is_negated ? Operator::kAntiJoin : Operator::kSemiJoin;
    }
    const bool is_in =
        link->subLinkType == ANY_SUBLINK &&
        (link->operName == NIL || std::strcmp(strVal(llast(link->operName)), "=") == 0);
    return is_in && !is_negated ? Operator::kSemiJoin : Operator::kSelection;
}

std::optional<std::size_t> pushdown_side(const QueryTree& tree, const TreeStep& step,
                                         const std::vector<ColumnId>& columns) {
    for (std::size_t side = 0; !columns.empty() && side < step.inputs.size(); ++side) {
        if (!pads(step.op, side) && tree.carries_all(step.inputs[side], columns)) {
            return side;
        }
    }
    return std::nullopt;
}

// A qual on a column that the join itself merges must stay above the join.
bool can_be_join_qual(const QueryTree& tree, StepId step, const Condition& condition) {
    return tree.steps[step].op == Operator::kInnerJoin &&
           std::ranges::none_of(condition.expression.operands, [&](ColumnId column) {
               return tree.columns[column].origin == step;
           });
}

StepId add_above(QueryTree& tree, StepId input, Operator op, Condition condition) {
    const StepId step = tree.add_step(op, {input});
    tree.steps[step].conditions.push_back(std::move(condition));
    return step;
}

StepId push_down_at_depth(QueryTree& tree, StepId top, Condition condition, std::size_t depth) {
    check_depth(depth);
    // Quals stack up above a base step: at most one selection, and then the semi- and anti-joins.
    StepId base = top;
    std::optional<StepId> above_base;
    while (only_drops_rows(tree.steps[base].op) && tree.steps[base].item == nullptr) {
        above_base = base;
        base = tree.steps[base].inputs[0];
    }

    if (const auto side = pushdown_side(tree, tree.steps[base], condition.expression.operands)) {
        const StepId input = tree.steps[base].inputs[*side];
        tree.set_input(base, *side,
                       push_down_at_depth(tree, input, std::move(condition), depth + 1));
        return top;
    }
    const Operator op = operator_for(condition);
    if (op != Operator::kSelection) {
        return add_above(tree, top, op, std::move(condition));
    }
    if (can_be_join_qual(tree, base, condition)) {
        tree.steps[base].conditions.push_back(std::move(condition));
    } else if (!above_base) {
        return add_above(tree, base, op, std::move(condition));
    } else if (tree.steps[*above_base].op == Operator::kSelection) {
        tree.steps[*above_base].conditions.push_back(std::move(condition));
    } else {
        tree.set_input(*above_base, 0, add_above(tree, base, op, std::move(condition)));
    }
    return top;
}

// Returns the join graph's edges: for each qual that reads several items, the set of those items.
std::vector<std::set<StepId>> find_join_edges(const QueryTree& tree,
                                              const std::vector<StepId>& items,
                                              const std::vector<Condition>& conditions) {
    std::vector<std::set<StepId>> links;
    for (const Condition& condition : conditions) {
        check_for_interrupts();
        std::set<StepId> link;
        for (const ColumnId column : condition.expression.operands) {
            link.insert(*std::ranges::find_if(
                items, [&](StepId item) { return tree.carries(item, column); }));
        }
        if (link.size() > 1 && operator_for(condition) == Operator::kSelection) {
            links.push_back(std::move(link));
        }
    }
    return links;
}

// Puts the qual at the lowest step under `top` that may take it, and returns the new top.
StepId push_down(QueryTree& tree, StepId top, Condition condition) {
    check_for_interrupts();
    return push_down_at_depth(tree, top, std::move(condition), 1);
}

// Joins the items of a FROM list, in an order that avoids cross joins where the quals allow that.
// The quals only guide the order, and the caller pushes them down afterwards.
StepId join_comma_list(QueryTree& tree, std::vector<StepId> items,
                       const std::vector<Condition>& conditions) {
    assert(!items.empty());
    check_depth(items.size());
    std::vector<std::set<StepId>> links = find_join_edges(tree, items, conditions);
    std::optional<StepId> joined;
    while (!items.empty()) {
        check_for_interrupts();
        // Joined items are removed from the edges, so an edge with one item left connects it to
        // them.
        auto next = std::ranges::find_if(items, [&](StepId item) {
            return std::ranges::any_of(links, [&](const std::set<StepId>& link) {
                return link.size() == 1 && link.contains(item);
            });
        });
        if (next == items.end()) {
            next = items.begin();
        }
        joined = joined ? tree.add_step(Operator::kInnerJoin, {*joined, *next}) : *next;
        for (std::set<StepId>& link : links) {
            link.erase(*next);
        }
        items.erase(next);
    }
    return joined.value();
}

// The outermost SELECT has no alias of its own.
constexpr const char* kResultAlias = "result";
constexpr const char* kBranchAlias = "branch";

struct Context {
    const ParsedQuery& parsed;
    QueryTree& tree;
    Opacity& opacity;
    FromItems& items;
};

Operator operator_of(JoinType type) {
    switch (type) {
        case JOIN_INNER:
            return Operator::kInnerJoin;
        case JOIN_LEFT:
            return Operator::kLeftJoin;
        case JOIN_RIGHT:
            return Operator::kRightJoin;
        case JOIN_FULL:
            return Operator::kFullJoin;
        default:
            throw std::logic_error("the parser made a join of an unknown type");
    }
}

bool is_constant_true(Node* condition) {
    const auto* constant = NODE_AS(Const, condition);
    return constant != nullptr && !constant->constisnull && DatumGetBool(constant->constvalue);
}

SelectSteps add_opaque_step(QueryTree& tree, FromItem* item, const Query* query,
                            const std::string& alias) {
    SelectSteps select;
    select.top = tree.add_leaf(item, alias);
    for (const TargetEntry* entry : output_entries(query)) {
        select.outputs.push_back({tree.attribute_column(select.top, entry)});
    }
    return select;
}

// A SelectBuilder builds the steps of one SELECT that is not opaque.
class SelectBuilder {
  public:
    // `depth` counts the joins and SELECTs around this SELECT. `is_run_again` is true if a step
    // above is run whole, so that PostgreSQL evaluates this SELECT again as a part of that step.
    SelectBuilder(Context& context, Query* query, const Scope* outer, std::size_t depth,
                  const std::string& alias, const std::vector<std::string>& names,
                  bool is_run_again)
        : context_(context),
          tree_(context.tree),
          query_(query),
          scope_(&context.tree.scopes.emplace_back(Scope{query, outer})),
          columns_(context.tree, context.items, scope_, context.parsed.qualifiers),
          whole_(context.tree, context.items, scope_, alias, names),
          alias_(alias),
          names_(names),
          depth_(depth),
          is_run_whole_(query->setOperations != nullptr || !stages_of(query).empty()),
          runs_entries_again_(is_run_again || is_run_whole_) {}

    SelectSteps build() {
        if (auto* operation = NODE_AS(SetOperationStmt, query_->setOperations)) {
            const auto add_branch = [&](int index) { return add_branch_at(index); };
            return whole_.add_stages(whole_.add_set_operation(operation, add_branch, depth_ + 1));
        }
        const StepId input = add_from_and_where();
        return whole_.add_stages(has_staged_select_list(query_) ? plain_columns_of(input)
                                                                : add_projection_steps(input));
    }

  private:
    // Returns nothing if the SELECT's own text is sure to give the same rows as its steps.
    std::optional<RunnableSelect> runnable_select(const SelectSteps& built) {
        if (!whole_.has_replaced_entries() && !context_.opacity.depends_on_order(as_node(query_))) {
            return std::nullopt;
        }
        return is_run_whole_ ? context_.items.runnable_select(tree_.steps[built.top].item)
                             : whole_.runnable();
    }

    SelectSteps plain_columns_of(StepId input) {
        SelectSteps select{input, {}};
        for (const TargetEntry* entry : output_entries(query_)) {
            const Var* var = plain_column_of(query_, entry);
            select.outputs.push_back(var != nullptr ? columns_.output_binding(var) : Binding());
        }
        return select;
    }

    SelectSteps add_projection_steps(StepId input) {
        SelectSteps select = add_select_list(input);
        std::vector<StepId> projection_steps;
        if (computation_) {
            projection_steps.push_back(*computation_);
        }
        if (query_->distinctClause != NIL && !query_->hasDistinctOn) {
            select.top = tree_.add_step(Operator::kDistinct, {select.top});
            projection_steps.push_back(select.top);
        }
        for (const StepId id : projection_steps) {
            TreeStep& step = tree_.steps[id];
            step.alias = alias_;
            for (std::size_t index = 0; index < select.outputs.size(); ++index) {
                step.select_list.push_back({names_.at(index), select.outputs[index].front()});
            }
        }
        return select;
    }

    StepId add_from_and_where() {
        std::vector<StepId> items;
        for (Node* item : elements<Node>(query_->jointree->fromlist)) {
            if (is_lateral_item(item)) {
                join_function_to(items, item);
            } else {
                items.push_back(add_from_item(item, depth_ + 1, false));
            }
        }
        std::vector<Condition> conditions = std::move(pseudoconstant_quals_);
        for (Condition& condition : conditions_in(query_->jointree->quals)) {
            conditions.push_back(std::move(condition));
        }
        StepId top = join_comma_list(tree_, items, conditions);
        for (Condition& condition : conditions) {
            top = push_down(tree_, top, std::move(condition));
        }
        return top;
    }

    bool is_lateral_item(Node* item) const {
        const auto* reference = NODE_AS(RangeTblRef, item);
        return reference != nullptr &&
               has_lateral_references(rt_fetch(reference->rtindex, query_->rtable));
    }

    LateralFunction lateral_function(Node* item) {
        return describe_lateral_function(
            rt_fetch(NODE_AS(RangeTblRef, item)->rtindex, query_->rtable),
            [&](Node* call) { return columns_.translate(call); });
    }

    StepId add_function_join(StepId input, Node* item, LateralFunction function) {
        const int index = NODE_AS(RangeTblRef, item)->rtindex;
        const StepId id = tree_.add_step(Operator::kFunctionJoin, {input});
        tree_.steps[id].function = std::move(function);
        tree_.steps[id].alias = rt_fetch(index, query_->rtable)->eref->aliasname;
        columns_.bind_leaf(index, id);
        return id;
    }

    // Joins a lateral function to the one item that has all its arguments, or else to all `items`.
    void join_function_to(std::vector<StepId>& items, Node* item) {
        LateralFunction function = lateral_function(item);
        auto source = std::ranges::find_if(items, [&](StepId id) {
            return std::ranges::all_of(function.calls, [&](const LateralFunction::Call& call) {
                return tree_.carries_all(id, call.expression.operands);
            });
        });
        if (source == items.end()) {
            items = {join_comma_list(tree_, items, {})};
            source = items.begin();
        }
        *source = add_function_join(*source, item, std::move(function));
    }

    SelectSteps add_select_list(StepId input) {
        std::vector<Binding> outputs;
        for (const TargetEntry* entry : output_entries(query_)) {
            if (const auto* var = NODE_AS(Var, entry->expr)) {
                outputs.push_back(columns_.output_binding(var));
                continue;
            }
            if (!computation_) {
                computation_ = tree_.add_step(Operator::kComputation, {input});
            }
            outputs.push_back(
                {tree_.add_expression(*computation_, columns_.translate(as_node(entry->expr)))});
        }
        const bool has_one_item = list_length(query_->jointree->fromlist) == 1 &&
                                  IsA(linitial(query_->jointree->fromlist), RangeTblRef);
        return {computation_.value_or(input), std::move(outputs),
                has_one_item ? unaliased_leaf_ : std::nullopt};
    }

    std::vector<Condition> conditions_in(Node* clause) {
        std::vector<Condition> conditions;
        for (Node* part : conjuncts(clause)) {
            if (!is_constant_true(part)) {
                conditions.push_back({columns_.translate_condition(part), {}});
            }
        }
        return conditions;
    }

    StepId add_from_item(Node* item, std::size_t depth, bool is_padded) {
        check_depth(depth);
        if (const auto* join = NODE_AS(JoinExpr, item)) {
            return add_join(join, depth, is_padded);
        }
        return add_entry(NODE_AS(RangeTblRef, item)->rtindex, depth);
    }

    StepId add_join(const JoinExpr* join, std::size_t depth, bool is_padded) {
        const Operator op = operator_of(join->jointype);
        const StepId left = add_from_item(join->larg, depth + 1, is_padded || pads(op, 0));
        StepId top = 0;
        if (is_lateral_item(join->rarg)) {
            LateralFunction function = lateral_function(join->rarg);
            function.is_outer = op != Operator::kInnerJoin;
            top = add_function_join(left, join->rarg, std::move(function));
        } else {
            const StepId right = add_from_item(join->rarg, depth + 1, is_padded || pads(op, 1));
            top = tree_.add_step(op, {left, right});
        }
        if (join->usingClause != NIL) {
            columns_.merge_using_columns(join, top);
            return top;
        }
        for (Condition& condition : conditions_in(join->quals)) {
            if (op != Operator::kInnerJoin) {
                tree_.steps[top].conditions.push_back(std::move(condition));
            } else if (condition.expression.operands.empty() && !is_padded) {
                pseudoconstant_quals_.push_back(std::move(condition));
            } else {
                top = push_down(tree_, top, std::move(condition));
            }
        }
        return top;
    }

    StepId add_entry(int index, std::size_t depth) {
        RangeTblEntry* entry = rt_fetch(index, query_->rtable);
        FromItems& items = context_.items;
        if (entry->rtekind == RTE_SUBQUERY) {
            return add_subselect(index, entry->subquery, scope_, depth);
        }
        if (entry->rtekind == RTE_CTE) {
            const CteReference reference = outside_references(entry, scope_).at(0);
            return context_.opacity.is_opaque(reference)
                       ? add_leaf(index, items.opaque_cte(reference))
                       : add_subselect(index, body_of(reference), reference.scope, depth);
        }
        if (entry->rtekind != RTE_RELATION || entry->tablesample != nullptr) {
            return add_leaf(index, items.opaque_entry(entry, scope_));
        }
        if (Query* definition = is_view(entry) ? items.expand_view(entry) : nullptr) {
            try {
                return add_subselect(index, definition, nullptr, depth);
            } catch (Unprintable& unprintable) {
                unprintable.view = OidIsValid(unprintable.view) ? unprintable.view : entry->relid;
                throw;
            }
        }
        return add_leaf(index, items.relation(entry));
    }

    StepId add_subselect(int index, Query* query, const Scope* outer, std::size_t depth) {
        const RangeTblEntry* entry = rt_fetch(index, query_->rtable);
        std::vector<std::string> names = column_names_of(entry);
        // The RTE in a stored view has no names for columns that were added later, so those columns
        // get a placeholder name.
        names.resize(output_entries(query).size(), "column");
        if (context_.opacity.is_opaque(query, outer)) {
            return add_leaf(index, opaque_select(index, query, outer, names));
        }
        const SelectSteps select =
            add_steps_of(index, query, outer, depth, entry->eref->aliasname, names);
        columns_.bind_subselect(index, select.outputs);
        if (select.unaliased_leaf) {
            pass_on_alias(entry, *select.unaliased_leaf);
        }
        return select.top;
    }

    SelectSteps add_branch_at(int index) {
        Query* query = rt_fetch(index, query_->rtable)->subquery;
        const std::vector<std::string> names = output_entry_names(query);
        return context_.opacity.is_opaque(query, scope_)
                   ? add_opaque_step(tree_, opaque_select(index, query, scope_, names), query,
                                     kBranchAlias)
                   : add_steps_of(index, query, scope_, depth_ + 1, kBranchAlias, names);
    }

    SelectSteps add_steps_of(int index, Query* query, const Scope* outer, std::size_t depth,
                             const std::string& alias, const std::vector<std::string>& names) {
        check_depth(depth);
        SelectBuilder inner(context_, query, outer, depth, alias, names, runs_entries_again_);
        SelectSteps select = inner.build();
        if (auto replacement = runs_entries_again_ ? inner.runnable_select(select) : std::nullopt) {
            whole_.replace_entry(index, std::move(*replacement));
        }
        return select;
    }

    FromItem* opaque_select(int index, Query* query, const Scope* outer,
                            const std::vector<std::string>& names) {
        FromItem* item = context_.items.opaque_select(query, outer, names);
        if (runs_entries_again_ && context_.opacity.depends_on_order(as_node(query))) {
            whole_.replace_entry(index, context_.items.runnable_select(item));
        }
        return item;
    }

    StepId add_leaf(int index, FromItem* item) {
        const RangeTblEntry* entry = rt_fetch(index, query_->rtable);
        const StepId leaf = tree_.add_leaf(item, entry->eref->aliasname);
        columns_.bind_leaf(index, leaf);
        pass_on_alias(entry, leaf);
        return leaf;
    }

    // In `(SELECT * FROM patients) p`, the caller knows the table as `p`, so the leaf takes that
    // alias.
    void pass_on_alias(const RangeTblEntry* entry, StepId leaf) {
        if (entry->alias != nullptr) {
            tree_.steps[leaf].alias = entry->alias->aliasname;
        } else {
            unaliased_leaf_ = leaf;
        }
    }

    Context& context_;
    QueryTree& tree_;
    Query* query_;
    const Scope* scope_;
    SelectColumns columns_;
    WholeSteps whole_;
    std::string alias_;
    std::vector<std::string> names_;
    std::size_t depth_;
    bool is_run_whole_;
    bool runs_entries_again_;
    std::optional<StepId> computation_;
    std::optional<StepId> unaliased_leaf_;
    // These conjuncts of an inner join's ON read no column, and go to the top of the SELECT.
    std::vector<Condition> pseudoconstant_quals_;
};

void check_depth_below(const QueryTree& tree, StepId step, std::size_t depth) {
    check_depth(depth);
    for (const StepId input : tree.steps[step].inputs) {
        check_depth_below(tree, input, depth + 1);
    }
}

// The inputs are spooled first, because a spool may read only earlier spools.
void spool_varying_steps(QueryTree& tree, FromItems& items, StepId id) {
    const TreeStep& step = tree.steps[id];
    for (const StepId input : step.inputs) {
        spool_varying_steps(tree, items, input);
    }
    const auto computes_varying = [&](const NamedColumn& listed) {
        const TreeColumn& column = tree.columns[listed.column];
        return column.origin == id && column.expression->may_vary;
    };
    if (std::ranges::any_of(step.select_list, computes_varying) ||
        std::ranges::any_of(step.conditions, &Expression::may_vary, &Condition::expression)) {
        items.add_spool(id);
    }
}

// InvalidOid among the `unexpanded` views makes the whole statement opaque.
QuerySteps try_build_steps(const std::set<Oid>& unexpanded, const ParsedQuery& parsed,
                           bool expands_all_steps, QueryTree& tree) {
    Opacity opacity(expands_all_steps);
    FromItems items(tree, parsed, opacity, unexpanded);
    Context context{parsed, tree, opacity, items};
    FromItem* statement = items.whole_statement();

    QuerySteps steps;
    steps.in_steps = unexpanded.contains(InvalidOid) || opacity.is_opaque(parsed.query, nullptr)
                         ? add_opaque_step(tree, statement, parsed.query, kResultAlias)
                         : SelectBuilder(context, parsed.query, nullptr, 0, kResultAlias,
                                         output_entry_names(parsed.query), false)
                               .build();
    steps.as_written = add_opaque_step(tree, statement, parsed.query, kResultAlias);
    check_depth_below(tree, steps.in_steps.top, 1);

    spool_varying_steps(tree, items, steps.in_steps.top);
    items.add_spool(statement);
    steps.is_opaque_and_volatile =
        tree.steps[steps.in_steps.top].op == Operator::kOpaque && opacity.is_volatile(parsed.query);
    return steps;
}

}  // namespace

QuerySteps build_steps(const ParsedQuery& parsed, bool expands_all_steps, QueryTree& tree) {
    for (std::set<Oid> unexpanded;; tree = {}) {
        try {
            return try_build_steps(unexpanded, parsed, expands_all_steps, tree);
        } catch (const Unprintable& unprintable) {
            unexpanded.insert(unprintable.view);
        }
    }
}

}  // namespace infine::pg
