// A grouping, a window, a set-returning function, a set operation or a LIMIT cannot be derived from
// the coded rows of its input, so PostgreSQL runs such a step whole, from SQL that includes
// everything below the step. The step keeps its inputs all the same, for provenance to walk.
//
// A SELECT is split into stages in its order of evaluation: the grouping, HAVING, windows and other
// expressions, set-returning functions, DISTINCT, and last DISTINCT ON, OFFSET and LIMIT. Each
// stage is a copy of the SELECT without the later clauses and outputs. A set operation becomes one
// step over its branches, with nested unions flattened.
//
// Each output is bound first to the step's own column, and then to the input columns whose equality
// it keeps. Where a lower part might give other rows in another run, as LIMIT may, the step's SQL
// reads that part's spool, so that all steps describe the same rows.
#include "pg/analysis/whole_steps.h"

#include <algorithm>
#include <array>

#include "core/runtime/interrupts.h"
#include "pg/backend/compat.h"
#include "pg/trees/size_limits.h"
#include "pg/values/value_coding.h"

namespace infine::pg {
namespace {

// The phases are in the order in which PostgreSQL evaluates a SELECT.
enum class EvaluationPhase : std::uint8_t {
    kGroups,
    kHaving,
    kExpressions,
    kSets,
    kDistinct,
    kLimit
};

bool is_grouped(const Query* query) {
    return query->hasAggs || query->groupClause != NIL || query->havingQual != nullptr;
}

bool is_grouped_by(const Query* query, const TargetEntry* entry) {
    Node* value = without_grouping(query, as_node(entry->expr));
    return std::ranges::any_of(
        elements<SortGroupClause>(query->groupClause), [&](SortGroupClause* clause) {
            return guarded([&] {
                return equal(value, without_grouping(query, get_sortgroupclause_expr(
                                                                clause, query->targetList)));
            });
        });
}

bool returns_set(const Query* query, const TargetEntry* entry) {
    Node* value = without_grouping(query, as_node(entry->expr));
    return guarded([&] { return expression_returns_set(value); });
}

EvaluationPhase first_stage_with(const Query* query, const TargetEntry* output) {
    if (plain_column_of(query, output) != nullptr || IsA(output->expr, Aggref) ||
        is_grouped_by(query, output)) {
        return EvaluationPhase::kGroups;
    }
    return returns_set(query, output) ? EvaluationPhase::kSets : EvaluationPhase::kExpressions;
}

void drop_later_clauses(Query* query, EvaluationPhase phase) {
    query->sortClause = NIL;
    query->limitCount = query->limitOffset = nullptr;
    query->limitOption = LIMIT_OPTION_COUNT;
    if (phase < EvaluationPhase::kDistinct) {
        query->distinctClause = NIL;
        query->hasDistinctOn = false;
    }
    if (phase < EvaluationPhase::kExpressions) {
        query->windowClause = NIL;
    }
    if (phase < EvaluationPhase::kHaving) {
        query->havingQual = nullptr;
    }
}

SelectStage stage_of(const Query* whole, Operator op, EvaluationPhase phase) {
    SelectStage stage{op, copy_of(whole), {}};
    Query* query = stage.query;
    std::vector<TargetEntry*> entries = elements<TargetEntry>(query->targetList);
    bool shows_aggregate = false;
    for (std::size_t index = 0; index < entries.size(); ++index) {
        TargetEntry* entry = entries[index];
        entry->resjunk = entry->resjunk || first_stage_with(whole, entry) > phase;
        if (!entry->resjunk) {
            stage.outputs.push_back(index);
            shows_aggregate |= IsA(entry->expr, Aggref);
        }
    }
    // The resjunk entries stay, at the end, since GROUP BY and windows refer to them.
    std::ranges::stable_sort(entries, {}, &TargetEntry::resjunk);
    guarded([&] {
        query->targetList = NIL;
        for (TargetEntry* entry : entries) {
            query->targetList = lappend(query->targetList, entry);
            entry->resno = static_cast<AttrNumber>(list_length(query->targetList));
        }
        if (is_grouped(whole) && whole->groupClause == NIL && !shows_aggregate) {
            query->groupingSets = lappend(NIL, makeGroupingSet(GROUPING_SET_EMPTY, NIL, -1));
        }
    });
    drop_later_clauses(query, phase);
    return stage;
}

struct Branch {
    // The node is a RangeTblRef or a further SetOperationStmt.
    Node* node = nullptr;
    // A column passes if all its casts on the way up to the operation keep equality.
    std::vector<bool> passes;
};

// Under these casts, different values stay different, and equal values stay equal.
constexpr auto kExactCasts = std::to_array<std::pair<Oid, Oid>>({
    {INT2OID, INT4OID},
    {INT2OID, INT8OID},
    {INT4OID, INT8OID},
    {INT2OID, NUMERICOID},
    {INT4OID, NUMERICOID},
    {INT8OID, NUMERICOID},
    {INT2OID, FLOAT4OID},
    {INT2OID, FLOAT8OID},
    {INT4OID, FLOAT8OID},
    {FLOAT4OID, FLOAT8OID},
    {VARCHAROID, TEXTOID},
    {TEXTOID, VARCHAROID},
    {NAMEOID, TEXTOID},
    {BPCHAROID, TEXTOID},
    {BPCHAROID, VARCHAROID},
    {DATEOID, TIMESTAMPOID},
    {CIDROID, INETOID},
});

bool cast_keeps_equality(ColumnType from, ColumnType to) {
    return guarded([&] {
        const auto compares_bytes = [](Oid collation) {
            return !OidIsValid(collation) || get_collation_isdeterministic(collation);
        };
        const std::pair cast{getBaseType(from.type), getBaseType(to.type)};
        return (cast.first == cast.second || std::ranges::count(kExactCasts, cast) > 0) &&
               (from.collation == to.collation ||
                (compares_bytes(from.collation) && compares_bytes(to.collation)));
    });
}

Query* query_at(const Query* query, Node* leaf) {
    return rt_fetch(NODE_AS(RangeTblRef, leaf)->rtindex, query->rtable)->subquery;
}

std::vector<ColumnType> types_of(const Query* query, Node* node) {
    std::vector<ColumnType> types;
    if (const auto* operation = NODE_AS(SetOperationStmt, node)) {
        for (int index = 0; index < list_length(operation->colTypes); ++index) {
            types.push_back({list_nth_oid(operation->colTypes, index),
                             list_nth_oid(operation->colCollations, index)});
        }
        return types;
    }
    for (const TargetEntry* output : output_entries(query_at(query, node))) {
        types.push_back(guarded([&] {
            return ColumnType{exprType(as_node(output->expr)),
                              exprCollation(as_node(output->expr))};
        }));
    }
    return types;
}

Branch below(const Query* query, const Branch& parent, Node* child) {
    Branch branch{child, parent.passes};
    const std::vector<ColumnType> from = types_of(query, child);
    const std::vector<ColumnType> to = types_of(query, parent.node);
    for (std::size_t index = 0; index < to.size(); ++index) {
        branch.passes[index] = parent.passes[index] && cast_keeps_equality(from[index], to[index]);
    }
    return branch;
}

Operator operator_of(const SetOperationStmt* operation) {
    if (operation->op == SETOP_UNION) {
        return Operator::kUnion;
    }
    return operation->op == SETOP_INTERSECT ? Operator::kSemiJoin : Operator::kAntiJoin;
}

// Returns all branches of a union, or the left branch of another operation. A UNION within a UNION
// ALL stays one branch, since it drops duplicates that its own branches have.
std::vector<Branch> branches_of(const Query* query, SetOperationStmt* operation) {
    const Branch top{as_node(operation), std::vector<bool>(list_length(operation->colTypes), true)};
    if (operation->op != SETOP_UNION) {
        return {below(query, top, operation->larg)};
    }
    std::vector<Branch> branches;
    for (std::vector<Branch> pending{top}; !pending.empty();) {
        check_for_interrupts();
        const Branch next = std::move(pending.back());
        pending.pop_back();
        const auto* inner = NODE_AS(SetOperationStmt, next.node);
        if (inner != nullptr && inner->op == SETOP_UNION && (inner->all || !operation->all)) {
            pending.push_back(below(query, next, inner->rarg));
            pending.push_back(below(query, next, inner->larg));
        } else {
            branches.push_back(next);
        }
    }
    return branches;
}

// Returns a SELECT that gives the rows of one set operation of the query.
Query* select_of(const Query* query, SetOperationStmt* operation) {
    Node* leftmost = operation->larg;
    while (const auto* inner = NODE_AS(SetOperationStmt, leftmost)) {
        leftmost = inner->larg;
    }
    const std::vector<TargetEntry*> named = output_entries(query_at(query, leftmost));
    Query* select = copy_of(query);
    select->setOperations = as_node(copy_of(operation));
    select->sortClause = select->targetList = NIL;
    select->limitCount = select->limitOffset = nullptr;
    select->limitOption = LIMIT_OPTION_COUNT;
    guarded([&] {
        for (int index = 0; index < list_length(operation->colTypes); ++index) {
            const auto position = static_cast<AttrNumber>(index + 1);
            Var* var = makeVar(castNode(RangeTblRef, leftmost)->rtindex, position,
                               list_nth_oid(operation->colTypes, index),
                               list_nth_int(operation->colTypmods, index),
                               list_nth_oid(operation->colCollations, index), 0);
            select->targetList =
                lappend(select->targetList,
                        makeTargetEntry(&var->xpr, position, named[index]->resname, false));
        }
    });
    return select;
}

}  // namespace

bool has_staged_select_list(const Query* query) {
    return is_grouped(query) || query->hasWindowFuncs || query->hasTargetSRFs;
}

bool has_limit_or_distinct_on(const Query* query) {
    return query->limitCount != nullptr || query->limitOffset != nullptr || query->hasDistinctOn;
}

bool can_be_staged(const Query* query) {
    const auto is_early_srf = [&](const TargetEntry* entry) {
        return returns_set(query, entry) && (entry->resjunk || is_grouped_by(query, entry));
    };
    return query->groupingSets == NIL &&
           std::ranges::none_of(elements<TargetEntry>(query->targetList), is_early_srf);
}

const Var* plain_column_of(const Query* query, const TargetEntry* output) {
    return NODE_AS(Var, without_grouping(query, as_node(output->expr)));
}

std::vector<SelectStage> stages_of(Query* query) {
    const auto has_output_from = [&](EvaluationPhase phase) {
        return std::ranges::any_of(output_entries(query), [&](const TargetEntry* output) {
            return first_stage_with(query, output) == phase;
        });
    };
    std::vector<SelectStage> stages;
    const auto add_if = [&](bool is_there, Operator op, EvaluationPhase phase) {
        if (is_there) {
            stages.push_back(stage_of(query, op, phase));
        }
    };
    if (has_staged_select_list(query)) {
        add_if(is_grouped(query), Operator::kGrouping, EvaluationPhase::kGroups);
        add_if(query->havingQual != nullptr, Operator::kSelection, EvaluationPhase::kHaving);
        add_if(has_output_from(EvaluationPhase::kExpressions), Operator::kComputation,
               EvaluationPhase::kExpressions);
        add_if(has_output_from(EvaluationPhase::kSets), Operator::kFunctionJoin,
               EvaluationPhase::kSets);
        add_if(query->distinctClause != NIL && !query->hasDistinctOn, Operator::kDistinct,
               EvaluationPhase::kDistinct);
    }
    add_if(has_limit_or_distinct_on(query), Operator::kSelection, EvaluationPhase::kLimit);
    if (!stages.empty()) {
        stages.back().query = query;
    }
    return stages;
}

StepId WholeSteps::add_step(Operator op, const std::vector<StepId>& inputs, FromItem* item) {
    const StepId id = tree_.add_step(op, inputs);
    tree_.steps[id].item = item;
    tree_.steps[id].alias = alias_;
    return id;
}

SelectSteps WholeSteps::add_stages(SelectSteps below) {
    const std::vector<SelectStage> stages = stages_of(scope_->query);
    if (stages.empty()) {
        return below;
    }
    const RunnableSelect whole = runnable();
    const std::vector<SelectStage> runnable_stages = stages_of(whole.query);
    for (std::size_t index = 0; index < stages.size(); ++index) {
        const SelectStage& stage = stages[index];
        std::vector<std::string> names;
        for (const std::size_t output : stage.outputs) {
            names.push_back(names_.at(output));
        }
        below.top =
            add_step(stage.op, {below.top},
                     items_.part_of_select(scope_->query, stages.size() - 1 - index, stage.query,
                                           scope_->outer,
                                           {runnable_stages.at(index).query, whole.spools}, names));
        for (const TargetEntry* entry : output_entries(stage.query)) {
            Binding& binding = below.outputs[stage.outputs.at(entry->resno - 1)];
            binding.insert(binding.begin(), tree_.attribute_column(below.top, entry));
        }
    }
    return {below.top, std::move(below.outputs)};
}

SelectSteps WholeSteps::add_set_operation(SetOperationStmt* operation, const AddBranch& add_branch,
                                          std::size_t depth) {
    check_depth(depth);
    Query* query = scope_->query;
    std::vector<StepId> inputs;
    std::vector<Binding> outputs(names_.size());
    for (const Branch& branch : branches_of(query, operation)) {
        auto* inner = NODE_AS(SetOperationStmt, branch.node);
        const SelectSteps steps = inner != nullptr
                                      ? add_set_operation(inner, add_branch, depth + 1)
                                      : add_branch(NODE_AS(RangeTblRef, branch.node)->rtindex);
        inputs.push_back(steps.top);
        for (std::size_t index = 0; index < outputs.size(); ++index) {
            if (const Binding& passed = steps.outputs.at(index); branch.passes[index]) {
                outputs[index].insert(outputs[index].end(), passed.begin(), passed.end());
            }
        }
    }

    const bool is_whole =
        as_node(operation) == query->setOperations && !has_limit_or_distinct_on(query);
    Query* written = is_whole ? query : select_of(query, operation);
    RunnableSelect text = runnable();
    text.query = is_whole ? text.query : select_of(text.query, operation);
    const StepId top =
        add_step(operator_of(operation), inputs,
                 items_.part_of_select(is_whole ? as_node(query) : as_node(operation), 0, written,
                                       scope_->outer, text, names_));
    for (const TargetEntry* entry : output_entries(written)) {
        Binding& binding = outputs[entry->resno - 1];
        binding.insert(binding.begin(), tree_.attribute_column(top, entry));
    }
    return {top, std::move(outputs)};
}

}  // namespace infine::pg
