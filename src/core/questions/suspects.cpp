#include "core/questions/suspects.h"

#include <cassert>
#include <map>
#include <set>

#include "core/entities/grain.h"
#include "core/loading/loader.h"
#include "core/relations/row_relation.h"

namespace infine {
namespace {

// The key's column as the result has it: unlisted, or as an output from above a grouping.
ColumnId in_result(const PlanIndex& tree, const ProfiledTable& profiled, StepId table,
                   ColumnId column) {
    if (profiled.rows()->has(column)) {
        return column;
    }
    for (const Position output : tree.all_outputs()) {
        if (tree.column_of(table, output) == column) {
            return profiled.id(output);
        }
    }
    return kNoColumn;
}

ColumnSource source_of(const PlanIndex& tree, const ProfiledTable& profiled, Position output) {
    const StepId step = lowest_carrier(tree, {&output, 1});
    if (tree.step(step).op != Operator::kTable) {
        return {};
    }
    ColumnSource source{step, {}};
    for (const ColumnId column : tree.step(step).primary_key) {
        source.primary_key.push_back(in_result(tree, profiled, step, column));
    }
    if (contains(source.primary_key, kNoColumn)) {
        source.primary_key.clear();
    }
    return source;
}

// A code for each of the source's rows, and NULL where an outer join has padded it.
ColumnPtr identity_of(const PlanIndex& tree, const ProfiledTable& profiled,
                      const ColumnSource& source, Position output) {
    const RowRelation& rows = *profiled.rows();
    if (!source.table) {
        return rows.row_numbers(profiled.workspace());
    }
    const auto [origin, map] = rows.origin_of(profiled.id(output));
    StepId read = origin->context().step;
    while (tree.step(read).inputs.size() == 1 && !has(tree.step(read).op, kRepeats)) {
        read = tree.step(read).inputs[0];
    }
    if (read == source.table) {
        return generate_column(rows.row_count(), Code(origin->row_count() + 1),
                               [&map = map](std::size_t row) {
                                   const Row below = map == nullptr ? Row(row) : (*map)[row];
                                   return below == kPadding ? kNullCode : below + 1;
                               });
    }
    return combined_column(rows, source.primary_key.empty()
                                     ? columns_from(tree, profiled, *source.table)
                                     : source.primary_key);
}

bool is_unique(const CodedColumn& column) {
    return !column.has_nulls && Partition::by_column(column, NullRule::kEqual).empty();
}

// A rule is listed once, in the order of its columns.
std::vector<Rule> rules_that_condemn(const Vec<Suspect>& cells) {
    std::set<std::pair<Key, Position>> distinct;
    for_each_index(cells.size(), [&](std::size_t at) {
        const Reason& reason = cells[at].reason;
        const Key key(reason.key.list().begin(), reason.key.list().end());
        if (reason.is_of_vote() && reason.symptom != Symptom::kPartialRule) {
            distinct.emplace(key, cells[at].column);
        } else if (reason.symptom == Symptom::kWrongKey) {
            distinct.emplace(key, reason.witnesses.list().front());
        }
    });
    std::vector<Rule> rules;
    for (const auto& [lhs, rhs] : distinct) {
        rules.push_back({lhs, rhs});
    }
    return rules;
}

}  // namespace

LoadedResult load_result_for_suspects(QueryContext& query) {
    ColumnList hidden = all_join_columns(query.tree);
    for (const Step& step : query.plan.steps) {
        add_each_once(hidden, step.primary_key);
    }
    return load_result_with(query.tree, query.loader, hidden);
}

Suspects find_suspects(QueryContext& query, const SuspectOptions& options) {
    const PlanIndex& tree = query.tree;
    const LoadedResult view = load_result_for_suspects(query);
    query.progress.step = query.plan.root;
    assert(view.rows->is_in_memory());
    Suspects suspects{{}, view.rows->rows_or_sample(), view.columns, {}, {}};
    ProfiledTable profiled(query.workspace, suspects.rows, view.columns, query.plan.outputs, 0);
    const std::vector<SourceKey> keys = source_keys(query);
    prefer_source_keys(profiled, keys);

    std::map<std::optional<StepId>, std::vector<Position>> by_source;
    for (const Position output : tree.all_outputs()) {
        by_source[suspects.sources.emplace_back(source_of(tree, profiled, output)).table].push_back(
            output);
    }
    // Computed columns have the rows of the result, and so does its fact table, if it has one.
    if (const auto computed = by_source.find(std::nullopt); computed != by_source.end()) {
        for (auto& [table, own] : by_source) {
            if (table &&
                is_unique(*identity_of(tree, profiled, suspects.sources[own[0]], own[0]))) {
                own.insert(own.end(), computed->second.begin(), computed->second.end());
                by_source.erase(computed);
                break;
            }
        }
    }
    std::vector<SourceRows> sources;
    for (const auto& [table, own] : by_source) {
        const ColumnPtr identity = identity_of(tree, profiled, suspects.sources[own[0]], own[0]);
        sources.push_back(gather_source_rows(profiled, *identity, own));
    }
    suspects.cells = inspect(std::move(sources), profiled.selector(), options);
    suspects.rules = rules_that_condemn(suspects.cells);
    const auto grain = suspects.cells.empty()
                           ? std::nullopt
                           : find_grain(profiled, keys, profiled.varying_columns());
    suspects.row_key = grain ? grain->key : tree.all_outputs();
    return suspects;
}

}  // namespace infine
