#include "core/questions/explain.h"

#include "core/questions/in_fine.h"
#include "core/questions/step_rows.h"
#include "core/relations/join.h"
#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"

namespace infine {
namespace {

// Computes the paper's coverage for one input, as Source::mean_growth() does in the database.
double mean_growth(const JoinGroups& grouping, Side side, Columns keys) {
    const ColumnPtr values = combined_column(*grouping.inputs[side], keys);
    const Rows partners = grouping.sizes(other(side));
    auto in_input = filled<Rows>(values->code_limit);
    auto in_join = filled<Vec<double>>(values->code_limit);
    for_each_index(grouping.group_of[side].size(), [&](std::size_t entry) {
        const bool is_padding = grouping.row_at(side, entry) == kPadding;
        const Code value = is_padding ? kNullCode : values->codes[entry];
        const Group group = grouping.group_of[side][entry];
        in_input[value] += is_padding ? 0 : 1;
        in_join[value] += group == kNoGroup ? 0 : partners[group];
    });
    double sum = 0;
    double count = 0;
    for_each_index(in_input.size(), [&](std::size_t value) {
        if (in_input[value] > 0) {
            sum += in_join[value] / in_input[value];
            ++count;
        }
    });
    return count == 0 ? 0 : sum / count;
}

std::optional<double> coverage(const QueryContext& query, StepId id) {
    const Step& join = query.tree.step(id);
    const std::optional<JoinGroups> grouping = grouping_of_loaded_inputs(query, id);
    double sum = 0;
    for (const Side side : kSides) {
        const ColumnList keys = key_columns(join, side);
        const std::optional<double> growth =
            grouping ? mean_growth(*grouping, side, keys)
                     : query.source.mean_growth(id, join.inputs[side], keys);
        if (!growth) {
            return std::nullopt;
        }
        sum += *growth;
    }
    return sum / 2;
}

void measure(const QueryContext& query, StepReport& report) {
    const StepId id = report.step;
    query.progress.step = id;
    try {
        report.rows = count_step_rows(query, id);
        if (!query.tree.step(id).equalities.empty() && is_join(query.tree.step(id).op)) {
            report.coverage = coverage(query, id);
        }
    } catch (const RowError&) {
        report.coverage = std::nullopt;
    }
}

void list_steps(QueryContext& query, StepId id, std::optional<std::size_t> parent,
                std::vector<StepReport>& reports) {
    const std::size_t index = reports.size();
    StepReport report;
    report.step = id;
    report.parent = parent;
    report.depth = parent ? reports[*parent].depth + 1 : 0;
    report.stats = query.workspace.stats(id);
    reports.push_back(report);
    for (const StepId input : query.tree.step(id).inputs) {
        list_steps(query, input, index, reports);
    }
}

}  // namespace

std::vector<StepReport> explain(QueryContext& query) {
    const Plan& plan = query.plan;
    Stopwatch stopwatch(query.progress);
    for (StepId id = 0; id < plan.steps.size(); ++id) {
        query.workspace.stats(id).stopwatch = &stopwatch;
    }
    const Answer answer = in_fine(query);
    std::vector<std::uint64_t> starting_at(plan.steps.size());
    for_each_index(answer.provenance.size(),
                   [&](std::size_t index) { ++starting_at[answer.provenance[index].step]; });

    std::vector<StepReport> reports;
    list_steps(query, plan.root, std::nullopt, reports);
    for (StepReport& report : reports) {
        report.dependencies = starting_at[report.step];
        measure(query, report);
    }
    return reports;
}

}  // namespace infine
