#include "pg/reader/spi_source.h"

#include <algorithm>
#include <utility>

#include "core/runtime/errors.h"
#include "pg/entry_fence.h"
#include "pg/reader/coding_sink.h"
#include "pg/reader/coverage_query.h"
#include "pg/reader/proven_keys.h"
#include "pg/reader/table_estimate.h"

namespace infine::pg {
namespace {

// For a step that cannot be planned. It will hardly be read either, so any guess does.
constexpr Estimate kDefaultEstimate{.rows = 1000, .cost = 1000};

// Keeps a statement's one value, which is not NULL and is passed by value.
class ScalarSink final : public RowSink {
  public:
    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}

    bool accept(TupleTableSlot* row) override {
        bool is_null = false;
        value_ = slot_getattr(row, 1, &is_null);
        return true;
    }

    Datum value() const { return value_; }

  private:
    Datum value_ = 0;
};

}  // namespace

SpiSource::SpiSource(AnalysedQuery& query, Progress& progress)
    : query_(query),
      progress_(progress),
      spools_(query.spools(), progress),
      aggregates_(query, *this, progress),
      estimates_(query.plan().steps.size()) {}

CodedTable SpiSource::read(const ReadRequest& request) {
    if (request.columns.empty() && !request.wants_more) {
        const std::uint64_t rows = count_rows(request.step);
        if (rows > kMaxRowsPerStep) {
            throw LimitExceeded(Limit::kRowsPerStep);
        }
        progress_.rows += rows;
        return {.rows = static_cast<std::size_t>(rows), .columns = {}};
    }
    std::vector<ColumnId> columns(request.columns.size());
    std::ranges::transform(request.columns, columns.begin(), &RequestedColumn::id);
    CodingSink sink(request, progress_);
    run(query_.select(request.step, columns), sink);
    return std::move(sink).finish();
}

std::uint64_t SpiSource::count_rows(StepId step) {
    if (aggregates_.is_sharded(step)) {
        return aggregates_.count_rows(step, {});
    }
    GeneratedQuery counting = query_.select(step, {});
    counting.sql = "SELECT pg_catalog.count(*) FROM (" + counting.sql + "\n) counted";
    ScalarSink sink;
    run(counting, sink);
    return DatumGetInt64(sink.value());
}

std::optional<double> SpiSource::mean_growth(StepId join, StepId input, Columns keys) {
    ScalarSink sink;
    try {
        run(mean_growth_query(query_, join, input, keys), sink);
    } catch (const PgRefusal& error) {
        // A type such as box has an = operator, but no equality for GROUP BY.
        if (error.data()->sqlerrcode == ERRCODE_UNDEFINED_FUNCTION) {
            return std::nullopt;
        }
        throw;
    }
    return DatumGetFloat8(sink.value());
}

Estimate SpiSource::estimate(StepId step) {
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

std::vector<std::vector<ColumnId>> SpiSource::proven_keys(StepId step) {
    std::vector<std::vector<ColumnId>> keys;
    const std::optional<TableReference> table = query_.table_of(step);
    // A key says nothing of whether a virtual column can be evaluated.
    if (!table || query_.has_virtual_columns(step)) {
        return keys;
    }
    const std::vector<ColumnId> columns = attributes_of(step);
    for (std::vector<AttrNumber>& attributes : proven_keys_of(*table)) {
        std::vector<ColumnId> key;
        for (const ColumnId column : columns) {
            if (std::erase(attributes, *query_.attribute_of(column)) > 0) {
                key.push_back(column);
            }
        }
        if (attributes.empty()) {
            keys.push_back(std::move(key));
        }
    }
    return keys;
}

void SpiSource::run(const GeneratedQuery& query, RowSink& sink) {
    spools_.fill(query.reads);
    Statement statement = spools_.statement_for(query);
    statement.is_partitionwise = query.is_partitionwise;
    ++progress_.queries;
    execute(statement, sink);
}

std::vector<ColumnType> SpiSource::column_types(const GeneratedQuery& query) {
    return pg::column_types(spools_.statement_for(query));
}

std::vector<ColumnId> SpiSource::attributes_of(StepId step) const {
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
