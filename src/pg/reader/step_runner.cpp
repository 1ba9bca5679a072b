#include "pg/reader/step_runner.h"

#include "core/runtime/errors.h"
#include "pg/backend/citus.h"

namespace infine::pg {
namespace {

// For a step that cannot be planned. It will hardly be read either, so any guess does.
constexpr Estimate kDefaultEstimate{.rows = 1000, .cost = 1000};

// What the planner would say of scanning an ordinary table, without the time that planning takes.
// Nothing, if children or row security make it more than one scan.
std::optional<Estimate> estimate_scan(TableReference table) {
    std::optional<Estimate> estimate;
    guarded([&] {
        ::Relation relation = relation_open(table.relation, AccessShareLock);
        const FormData_pg_class& form = *relation->rd_rel;
        if (form.relkind == RELKIND_RELATION && !form.relhassubclass && !form.relrowsecurity) {
            BlockNumber pages = 0;
            double rows = 0;
            double all_visible_share = 0;
            estimate_rel_size(relation, nullptr, &pages, &rows, &all_visible_share);
            estimate = {clamp_row_est(rows), seq_page_cost * pages + cpu_tuple_cost * rows};
        }
        relation_close(relation, NoLock);
    });
    return estimate;
}

}  // namespace

bool StepRunner::is_on_citus(StepId id) const {
    if (!query_.has_remote_tables()) {
        return false;
    }
    if (const std::optional<TableReference> table = query_.table_of(id)) {
        return citus_table(table->relation).has_value();
    }
    return std::ranges::any_of(query_.plan().steps[id].inputs,
                               [&](StepId input) { return is_on_citus(input); });
}

bool StepRunner::is_counted(StepId id) const {
    const Step& step = query_.plan().steps[id];
    const bool is_filtered_scan =
        step.op == Operator::kSelection && !step.is_run_whole && query_.table_of(step.inputs[0]);
    return is_on_citus(id) && (step.inputs.empty() || is_filtered_scan);
}

// Counting a join could take longer than the call. It is taken to follow a foreign key.
Estimate StepRunner::estimate_on_citus(StepId id) {
    constexpr double kScanCost = 0.01;
    const Step& step = query_.plan().steps[id];
    Estimate made;
    double kept_share = 1;
    for (const StepId input : step.inputs) {
        const Estimate below = estimate(input);
        const double scanned = std::max({1.0, below.rows, below.cost / kScanCost});
        made = {std::max(made.rows, below.rows), made.cost + below.cost};
        if (step.op == Operator::kInnerJoin && is_counted(input)) {
            kept_share = std::min(kept_share, below.rows / scanned);
        }
    }
    made.rows = std::min(made.rows, made.cost / kScanCost * kept_share);
    try {
        made.rows = is_counted(id) ? double(count(query_.select(id, {}))) : made.rows;
    } catch (const ReadError&) {
        return kDefaultEstimate;
    }
    return {made.rows, step.inputs.empty() ? kScanCost * made.rows : made.cost};
}

std::uint64_t StepRunner::count(GeneratedQuery rows) {
    rows.sql = "SELECT pg_catalog.count(*) FROM (" + rows.sql + "\n) counted";
    ScalarSink sink;
    run(rows, sink);
    return DatumGetInt64(sink.value);
}

Estimate StepRunner::estimate(StepId step) {
    std::optional<Estimate>& estimate = estimates_[step];
    if (!estimate && is_on_citus(step)) {
        estimate = estimate_on_citus(step);
    }
    if (const std::optional<TableReference> table = query_.table_of(step); table && !estimate) {
        estimate = estimate_scan(*table);
    }
    if (!estimate) {
        try {
            // Without its columns, a table would be costed as a scan of its smallest index.
            estimate = plan_only(spools_.statement_for(query_.select(step, attributes_of(step))));
        } catch (const ReadError&) {
            estimate = kDefaultEstimate;
        }
    }
    return *estimate;
}

void StepRunner::run(const GeneratedQuery& query, RowSink& sink) {
    spools_.fill(query.reads);
    Statement statement = spools_.statement_for(query);
    statement.is_partitionwise = query.is_partitionwise;
    statement.expected_rows = query.expected_rows;
    ++progress_.queries;
    spools_.run(std::move(statement), sink);
}

std::vector<ColumnType> StepRunner::column_types(const GeneratedQuery& query) {
    return pg::column_types(spools_.statement_for(query));
}

std::vector<ColumnId> StepRunner::attributes_of(StepId step) const {
    const std::vector<Column>& columns = query_.plan().columns;
    std::vector<ColumnId> attributes;
    for (ColumnId column = 0; column < columns.size(); ++column) {
        if (columns[column].origin == step && query_.attribute_of(column)) {
            attributes.push_back(column);
        }
    }
    return attributes;
}

}  // namespace infine::pg
