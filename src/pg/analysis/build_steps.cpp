#include "pg/analysis/build_steps.h"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "pg/analysis/from_items.h"
#include "pg/analysis/opacity.h"
#include "pg/analysis/placement.h"
#include "pg/analysis/row_functions.h"
#include "pg/analysis/stages.h"
#include "pg/backend/compat.h"
#include "pg/trees/size_limits.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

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

// Builds the steps of one SELECT that is not opaque.
class SelectBuilder {
  public:
    // `depth` counts the joins and SELECTs around this one. It `is_run_again` if the text of a step
    // above includes it.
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
                                                                : add_listing_steps(input));
    }

  private:
    // Nothing, if the SELECT's own text is sure to give the rows of its steps.
    std::optional<StandIn> stand_in(const SelectSteps& built) {
        if (!whole_.has_replaced_entries() && !context_.opacity.depends_on_order(as_node(query_))) {
            return std::nullopt;
        }
        return is_run_whole_ ? context_.items.stand_in(tree_.steps[built.top].item)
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

    SelectSteps add_listing_steps(StepId input) {
        SelectSteps select = add_select_list(input);
        std::vector<StepId> listing_steps;
        if (computation_) {
            listing_steps.push_back(*computation_);
        }
        if (query_->distinctClause != NIL && !query_->hasDistinctOn) {
            select.top = tree_.add_step(Operator::kDistinct, {select.top});
            listing_steps.push_back(select.top);
        }
        for (const StepId id : listing_steps) {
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
            if (is_sideways(item)) {
                join_function_to(items, item);
            } else {
                items.push_back(add_from_item(item, depth_ + 1, false));
            }
        }
        std::vector<Condition> conditions = std::move(without_columns_);
        for (Condition& condition : conditions_in(query_->jointree->quals)) {
            conditions.push_back(std::move(condition));
        }
        StepId top = join_comma_list(tree_, items, conditions);
        for (Condition& condition : conditions) {
            top = place(tree_, top, std::move(condition));
        }
        return top;
    }

    bool is_sideways(Node* item) const {
        const auto* reference = NODE_AS(RangeTblRef, item);
        return reference != nullptr && looks_sideways(rt_fetch(reference->rtindex, query_->rtable));
    }

    RowFunction row_function(Node* item) {
        return describe_row_function(rt_fetch(NODE_AS(RangeTblRef, item)->rtindex, query_->rtable),
                                     [&](Node* call) { return columns_.translate(call); });
    }

    StepId add_function_join(StepId input, Node* item, RowFunction function) {
        const int index = NODE_AS(RangeTblRef, item)->rtindex;
        const StepId id = tree_.add_step(Operator::kFunctionJoin, {input});
        tree_.steps[id].function = std::move(function);
        tree_.steps[id].alias = rt_fetch(index, query_->rtable)->eref->aliasname;
        columns_.bind_leaf(index, id);
        return id;
    }

    // To the one item of a comma list that has its arguments, or else to all before it.
    void join_function_to(std::vector<StepId>& items, Node* item) {
        RowFunction function = row_function(item);
        auto source = std::ranges::find_if(items, [&](StepId id) {
            return std::ranges::all_of(function.calls, [&](const RowFunction::Call& call) {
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
        if (is_sideways(join->rarg)) {
            RowFunction function = row_function(join->rarg);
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
                without_columns_.push_back(std::move(condition));
            } else {
                top = place(tree_, top, std::move(condition));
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
        if (Query* definition = is_view(entry) ? items.open_view(entry) : nullptr) {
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
        // An entry in a stored view does not know columns that were added later.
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
        if (auto stand_in = runs_entries_again_ ? inner.stand_in(select) : std::nullopt) {
            whole_.replace_entry(index, std::move(*stand_in));
        }
        return select;
    }

    FromItem* opaque_select(int index, Query* query, const Scope* outer,
                            const std::vector<std::string>& names) {
        FromItem* item = context_.items.opaque_select(query, outer, names);
        if (runs_entries_again_ && context_.opacity.depends_on_order(as_node(query))) {
            whole_.replace_entry(index, context_.items.stand_in(item));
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

    // The `p` of `(SELECT * FROM patients) p` is what the caller knows that table by.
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
    // Parts of an inner join's ON that go to the top of the SELECT.
    std::vector<Condition> without_columns_;
};

void check_depth_below(const QueryTree& tree, StepId step, std::size_t depth) {
    check_depth(depth);
    for (const StepId input : tree.steps[step].inputs) {
        check_depth_below(tree, input, depth + 1);
    }
}

// Inputs come first, as a spool may read only those before it.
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

// InvalidOid among the `closed` views stands for the statement itself.
QuerySteps build_steps_around(const std::set<Oid>& closed, const ParsedQuery& parsed,
                              bool looks_through, QueryTree& tree) {
    Opacity opacity(looks_through);
    FromItems items(tree, parsed, opacity, closed);
    Context context{parsed, tree, opacity, items};
    FromItem* statement = items.whole_statement();

    QuerySteps steps;
    steps.in_steps = closed.contains(InvalidOid) || opacity.is_opaque(parsed.query, nullptr)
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

QuerySteps build_steps(const ParsedQuery& parsed, bool looks_through, QueryTree& tree) {
    for (std::set<Oid> closed;; tree = {}) {
        try {
            return build_steps_around(closed, parsed, looks_through, tree);
        } catch (const Unprintable& unprintable) {
            closed.insert(unprintable.view);
        }
    }
}

}  // namespace infine::pg
