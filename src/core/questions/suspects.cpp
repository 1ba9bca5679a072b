#include "core/questions/suspects.h"

#include <cassert>
#include <cmath>
#include <map>

#include "core/entities/grain.h"
#include "core/loading/loader.h"
#include "core/relations/row_relation.h"
#include "core/suspects/voting.h"

namespace infine {
namespace {

// The key's column as the sheet has it: unlisted, or as an output from above a grouping.
ColumnId in_sheet(const PlanIndex& tree, const ProfiledTable& sheet, StepId table,
                  ColumnId column) {
    if (sheet.rows()->has(column)) {
        return column;
    }
    for (const Position output : tree.all_outputs()) {
        if (tree.column_of(table, output) == column) {
            return sheet.id(output);
        }
    }
    return kNoColumn;
}

ColumnSource source_of(const PlanIndex& tree, const ProfiledTable& sheet, Position output) {
    const StepId step = lowest_carrier(tree, {&output, 1});
    if (tree.step(step).op != Operator::kTable) {
        return {};
    }
    ColumnSource source{step, {}};
    for (const ColumnId column : tree.step(step).primary_key) {
        source.primary_key.push_back(in_sheet(tree, sheet, step, column));
    }
    if (contains(source.primary_key, kNoColumn)) {
        source.primary_key.clear();
    }
    return source;
}

// A code for each of the source's rows, and NULL where an outer join has padded it.
ColumnPtr identity_of(const PlanIndex& tree, const ProfiledTable& sheet, const ColumnSource& source,
                      Position output) {
    const RowRelation& rows = *sheet.rows();
    if (!source.table) {
        return rows.row_numbers(sheet.workspace());
    }
    const auto [origin, map] = rows.origin_of(sheet.id(output));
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
                                     ? columns_from(tree, sheet, *source.table)
                                     : source.primary_key);
}

class Inspector {
  public:
    Inspector(ProfiledTable& sheet, ColumnPtr identity)
        : sheet_(sheet), identity_(std::move(identity)), sizes_(count_codes_of(*identity_)) {
        Vec<bool> is_seen(identity_->code_limit);
        is_seen[kNullCode] = true;
        for_each_index(sheet.row_count(), [&](std::size_t row) {
            if (!is_seen[identity_->codes[row]]) {
                is_seen[identity_->codes[row]] = true;
                extend(first_rows_, 1, Row(row));
            }
        });
    }

    // It reports only on the `own` columns.
    void inspect(Positions own, double min_confidence, Spelling& spelling, Suspects& found) {
        const SourceRows things = gather(own);
        const std::vector<Determinant> determinants = choose_determinants(things, sheet_.width());
        for (const Determinant& determinant : determinants) {
            for (const Dependent& dependent : determinant.dependents) {
                if (has_position(own, dependent.column) && dependent.fit.disagreeing > 0) {
                    found.rules.push_back({determinant.key, dependent.column});
                }
            }
        }
        RepairState repairs(things);
        hold_votes(determinants, sheet_.rows()->context().nulls, spelling, repairs);
        InterruptThrottle throttle;
        for (auto& [place, finding] : repairs.findings()) {
            throttle.advance(16);
            finding.confidence = std::round(1000 * finding.confidence) / 1000;
            if (has_position(own, finding.column) && finding.confidence >= min_confidence) {
                finding.thing = first_rows_[finding.thing];
                const Row affected = sizes_[identity_->codes[finding.thing]];
                found.cells.push_back({std::move(finding), affected});
            }
        }
    }

  private:
    SourceRows gather(Positions own) const {
        SourceRows things{first_rows_.size(),
                          std::vector<ColumnPtr>(sheet_.width()),
                          std::vector<Rows>(sheet_.width()),
                          {},
                          {own.begin(), own.end()}};
        ColumnList taken;
        for (const Position position : sheet_.varying_columns()) {
            const CodedColumn& column = sheet_.column(position);
            if (contains(taken, sheet_.id(position)) ||
                !find_conflicts(*identity_, column, NullRule::kDistinct).empty()) {
                continue;
            }
            taken.push_back(sheet_.id(position));
            things.varying.push_back(position);
            things.columns[position] =
                generate_column(things.count, column.code_limit,
                                [&](std::size_t at) { return column.codes[first_rows_[at]]; });
            things.frequencies[position] = count_codes_of(*things.columns[position]);
        }
        return things;
    }

    ProfiledTable& sheet_;
    ColumnPtr identity_;
    Rows sizes_;
    Rows first_rows_;
};

}  // namespace

LoadedResult load_result_for_suspects(QueryContext& query) {
    ColumnList hidden = all_join_columns(query.tree);
    for (const Step& step : query.plan.steps) {
        add_each_once(hidden, step.primary_key);
    }
    return load_result_with(query.tree, query.loader, hidden);
}

Suspects find_suspects(QueryContext& query, double min_confidence) {
    const PlanIndex& tree = query.tree;
    const LoadedResult view = load_result_for_suspects(query);
    query.progress.step = query.plan.root;
    assert(view.rows->is_in_memory());
    Suspects suspects{{}, view.rows->rows_or_sample(), view.columns, {}, {}};
    ProfiledTable sheet(query.workspace, suspects.rows, view.columns, query.plan.outputs, 0);
    const std::vector<SourceKey> keys = source_keys(query);
    prefer_source_keys(sheet, keys);

    std::map<std::optional<StepId>, std::vector<Position>> by_source;
    for (const Position output : tree.all_outputs()) {
        by_source[suspects.sources.emplace_back(source_of(tree, sheet, output)).table].push_back(
            output);
    }
    Spelling spelling(sheet);
    for (const auto& [table, own] : by_source) {
        Inspector(sheet, identity_of(tree, sheet, suspects.sources[own[0]], own[0]))
            .inspect(own, min_confidence, spelling, suspects);
    }
    InterruptThrottle throttle;
    std::ranges::sort(suspects.cells, [&](const Suspect& a, const Suspect& b) {
        throttle.advance();
        return std::tuple(b.finding.confidence, a.finding.thing, a.finding.column) <
               std::tuple(a.finding.confidence, b.finding.thing, b.finding.column);
    });
    const auto grain =
        suspects.cells.empty() ? std::nullopt : find_grain(sheet, keys, sheet.varying_columns());
    suspects.row_key = grain ? grain->key : tree.all_outputs();
    return suspects;
}

}  // namespace infine
