#include "pg/analysis/stages.h"

#include <algorithm>

#include "pg/backend/compat.h"

namespace infine::pg {
namespace {

// How far a SELECT has been evaluated.
enum class Reached : std::uint8_t { kGroups, kHaving, kExpressions, kSets, kDistinct, kCut };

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

Reached first_stage_with(const Query* query, const TargetEntry* output) {
    if (plain_column_of(query, output) != nullptr || IsA(output->expr, Aggref) ||
        is_grouped_by(query, output)) {
        return Reached::kGroups;
    }
    return returns_set(query, output) ? Reached::kSets : Reached::kExpressions;
}

void drop_later_clauses(Query* query, Reached reached) {
    query->sortClause = NIL;
    query->limitCount = query->limitOffset = nullptr;
    query->limitOption = LIMIT_OPTION_COUNT;
    if (reached < Reached::kDistinct) {
        query->distinctClause = NIL;
        query->hasDistinctOn = false;
    }
    if (reached < Reached::kExpressions) {
        query->windowClause = NIL;
    }
    if (reached < Reached::kHaving) {
        query->havingQual = nullptr;
    }
}

SelectStage stage_of(const Query* whole, Operator op, Reached reached) {
    SelectStage stage{op, copy_of(whole), {}};
    Query* query = stage.query;
    std::vector<TargetEntry*> entries = elements<TargetEntry>(query->targetList);
    bool shows_aggregate = false;
    for (std::size_t index = 0; index < entries.size(); ++index) {
        TargetEntry* entry = entries[index];
        entry->resjunk = entry->resjunk || first_stage_with(whole, entry) > reached;
        if (!entry->resjunk) {
            stage.outputs.push_back(index);
            shows_aggregate |= IsA(entry->expr, Aggref);
        }
    }
    // The hidden entries stay, since GROUP BY and windows refer to them.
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
    drop_later_clauses(query, reached);
    return stage;
}

}  // namespace

bool has_staged_select_list(const Query* query) {
    return is_grouped(query) || query->hasWindowFuncs || query->hasTargetSRFs;
}

bool has_cut(const Query* query) {
    return query->limitCount != nullptr || query->limitOffset != nullptr || query->hasDistinctOn;
}

bool can_be_staged(const Query* query) {
    const auto multiplies_early = [&](const TargetEntry* entry) {
        return returns_set(query, entry) && (entry->resjunk || is_grouped_by(query, entry));
    };
    return query->groupingSets == NIL &&
           std::ranges::none_of(elements<TargetEntry>(query->targetList), multiplies_early);
}

const Var* plain_column_of(const Query* query, const TargetEntry* output) {
    return NODE_AS(Var, without_grouping(query, as_node(output->expr)));
}

std::vector<SelectStage> stages_of(Query* query) {
    const auto has_output_from = [&](Reached reached) {
        return std::ranges::any_of(output_entries(query), [&](const TargetEntry* output) {
            return first_stage_with(query, output) == reached;
        });
    };
    std::vector<SelectStage> stages;
    const auto add_if = [&](bool is_there, Operator op, Reached reached) {
        if (is_there) {
            stages.push_back(stage_of(query, op, reached));
        }
    };
    if (has_staged_select_list(query)) {
        add_if(is_grouped(query), Operator::kGrouping, Reached::kGroups);
        add_if(query->havingQual != nullptr, Operator::kSelection, Reached::kHaving);
        add_if(has_output_from(Reached::kExpressions), Operator::kComputation,
               Reached::kExpressions);
        add_if(has_output_from(Reached::kSets), Operator::kFunctionJoin, Reached::kSets);
        add_if(query->distinctClause != NIL && !query->hasDistinctOn, Operator::kDistinct,
               Reached::kDistinct);
    }
    add_if(has_cut(query), Operator::kSelection, Reached::kCut);
    if (!stages.empty()) {
        stages.back().query = query;
    }
    return stages;
}

}  // namespace infine::pg
