#include "pg/analysis/lateral_functions.h"

#include <algorithm>
#include <cassert>

#include "pg/printing/deparse.h"
#include "pg/printing/names.h"

namespace infine::pg {
namespace {

// A plain call is an ordinary function call whose columns can be declared again in SQL. This
// function may raise an error, so it runs inside guarded().
bool is_plain_call(const RangeTblFunction* function) {
    const auto* call = NODE_AS(FuncExpr, function->funcexpr);
    if (call == nullptr || call->funcformat != COERCE_EXPLICIT_CALL) {
        return false;
    }
    for (int index = 0; index < list_length(function->funccoltypes); ++index) {
        const Oid type = list_nth_oid(function->funccoltypes, index);
        if (is_hidden_type(type) ||
            list_nth_oid(function->funccolcollations, index) != get_typcollation(type)) {
            return false;
        }
    }
    // A row type may have grown since a view was stored.
    TupleDesc fields = get_expr_result_tupdesc(function->funcexpr, true);
    return fields == nullptr || fields->natts == function->funccolcount;
}

bool refers_to(Node* item, int index) {
    const auto* reference = NODE_AS(RangeTblRef, item);
    return reference != nullptr && reference->rtindex == index;
}

bool has_entry(Node* item, int index) {
    const auto* join = NODE_AS(JoinExpr, item);
    return join == nullptr ? refers_to(item, index)
                           : join->rtindex == index || has_entry(join->larg, index) ||
                                 has_entry(join->rarg, index);
}

bool has_arguments_on_its_left(const Query* query, int index) {
    for (Node* item : elements<Node>(query->jointree->fromlist)) {
        if (refers_to(item, index)) {
            return true;
        }
    }
    for (const auto [node, depth] : nodes_in(query->jointree)) {
        const auto* join = NODE_AS(JoinExpr, node);
        if (join != nullptr && depth == 0 && refers_to(join->rarg, index)) {
            const auto is_on_the_left = [&](const Var* var) {
                return has_entry(join->larg, var->varno);
            };
            return (join->jointype == JOIN_INNER || join->jointype == JOIN_LEFT) &&
                   join->usingClause == NIL &&
                   std::ranges::all_of(free_vars(rt_fetch(index, query->rtable)), is_on_the_left);
        }
    }
    return false;
}

std::string column_definitions_of(const RangeTblFunction* function) {
    const std::vector<std::string> names = strings_in(function->funccolnames);
    std::vector<std::string> definitions;
    for (int index = 0; index < list_length(function->funccoltypes); ++index) {
        const char* type = guarded([&] {
            return format_type_extended(list_nth_oid(function->funccoltypes, index),
                                        list_nth_int(function->funccoltypmods, index),
                                        FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
        });
        definitions.push_back(identifier(names[index]) + " " + type);
    }
    return separated(definitions, ", ");
}

}  // namespace

bool has_lateral_references(RangeTblEntry* entry) {
    return entry->lateral && !free_vars(entry).empty();
}

bool can_be_function_join(const Query* query, int index) {
    const RangeTblEntry* entry = rt_fetch(index, query->rtable);
    const auto is_plain = [](const RangeTblFunction* function) {
        return guarded([&] { return is_plain_call(function); });
    };
    return entry->rtekind == RTE_FUNCTION &&
           std::ranges::all_of(elements<RangeTblFunction>(entry->functions), is_plain) &&
           std::ranges::count(strings_in(entry->eref->colnames), "") == 0 &&
           has_arguments_on_its_left(query, index);
}

LateralFunction describe_lateral_function(const RangeTblEntry* entry,
                                          const std::function<Expression(Node*)>& translate) {
    assert(entry->rtekind == RTE_FUNCTION);
    LateralFunction described;
    described.has_ordinality = entry->funcordinality;
    for (const RangeTblFunction* function : elements<RangeTblFunction>(entry->functions)) {
        described.calls.push_back({translate(function->funcexpr), column_definitions_of(function)});
    }
    DistinctNames distinct;
    for (const std::string& name : strings_in(entry->eref->colnames)) {
        described.column_names.push_back(distinct.claim(name));
    }
    return described;
}

}  // namespace infine::pg
