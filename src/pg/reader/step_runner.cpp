#include "pg/reader/step_runner.h"

#include "core/runtime/errors.h"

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

Estimate StepRunner::estimate(StepId step) {
    std::optional<Estimate>& estimate = estimates_[step];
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
    ++progress_.queries;
    execute(statement, sink);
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
