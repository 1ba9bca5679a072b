#include "pg/reader/spi_source.h"

#include <algorithm>
#include <utility>

#include "core/runtime/errors.h"
#include "pg/analysis/declared_keys.h"
#include "pg/backend/fence.h"
#include "pg/reader/coding_sink.h"
#include "pg/reader/proven_keys.h"
#include "pg/sql/aggregate_queries.h"

namespace infine::pg {
namespace {

// Foreign rows that would fill more than this share of the memory are copied first. If they then do
// not fit after all, they need not be sent again.
constexpr double kMemoryShareForCopy = 0.25;

}  // namespace

SpiSource::SpiSource(AnalysedQuery& query, Progress& progress)
    : query_(query),
      progress_(progress),
      runner_(query, progress),
      aggregates_(query, runner_, progress) {}

CodedTable SpiSource::read(const ReadRequest& request) {
    if (exact_) {
        exact_->drop_unused();
    }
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
    std::optional<double> expected_rows;
    if (aggregates_.is_foreign(request.step, columns)) {
        expected_rows = estimate(request.step).rows;
        const double filled = *expected_rows / double(request.max_expected_rows);
        // Citus sends all rows before it returns the first, so an oversized read is refused here.
        // Where the estimate is an exact count, a read also cannot fit with under a byte per cell.
        if (filled > 1 || (runner_.is_counted(request.step) &&
                           *expected_rows * double(columns.size()) > double(memory_available()))) {
            throw LimitExceeded(Limit::kMemory);
        }
        if (filled > kMemoryShareForCopy) {
            aggregates_.copy_locally(request.step, columns);
        }
    }
    GeneratedQuery rows = query_.select(request.step, columns);
    rows.expected_rows = expected_rows;
    CodingSink sink(request, progress_, exact_ ? &*exact_ : nullptr);
    runner_.run(rows, sink);
    return std::move(sink).finish();
}

std::uint64_t SpiSource::count_rows(StepId step) {
    if (aggregates_.is_sharded(step)) {
        return aggregates_.count_rows(step, {});
    }
    return runner_.count(query_.select(step, {}));
}

std::uint64_t SpiSource::count_padded(StepId join, Side side) {
    return runner_.count(query_.select(join, {}, {.partitions = {}, .padded_side = side}));
}

std::optional<double> SpiSource::mean_growth(StepId join, StepId input, Columns keys) {
    ScalarSink sink;
    try {
        runner_.run(mean_growth_query(query_, join, input, keys), sink);
    } catch (const PgRefusal& error) {
        // A type such as box has an = operator, but no equality for GROUP BY.
        if (error.data()->sqlerrcode == ERRCODE_UNDEFINED_FUNCTION) {
            return std::nullopt;
        }
        throw;
    }
    return DatumGetFloat8(sink.value);
}

std::vector<std::vector<ColumnId>> SpiSource::proven_keys(StepId step) {
    std::vector<std::vector<ColumnId>> keys;
    const std::optional<TableReference> table = query_.table_of(step);
    // A dependency that a key proves is not read, so an error in a virtual column would go unseen.
    if (!table || query_.has_virtual_columns(step)) {
        return keys;
    }
    for (const std::vector<AttrNumber>& attributes : proven_keys_of(*table)) {
        add_key(step, attributes, keys);
    }
    return keys;
}

std::vector<std::vector<ColumnId>> SpiSource::declared_keys(StepId step) {
    std::vector<ColumnList> keys;
    if (const std::optional<TableReference> table = query_.table_of(step)) {
        for (const DeclaredKey& declared : declared_keys_of(table->relation)) {
            add_key(step, declared.attributes, keys);
        }
    }
    return keys;
}

void SpiSource::add_key(StepId step, std::vector<AttrNumber> attributes,
                        std::vector<ColumnList>& keys) const {
    ColumnList key;
    for (const ColumnId column : runner_.attributes_of(step)) {
        if (std::erase(attributes, *query_.attribute_of(column)) > 0) {
            key.push_back(column);
        }
    }
    if (attributes.empty()) {
        keys.push_back(std::move(key));
    }
}

}  // namespace infine::pg
