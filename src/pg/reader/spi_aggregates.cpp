// Runs the samples and aggregate queries by which the core works on rows that stay in the database.
//
// prepare() checks that the columns can be grouped, and evaluates every row once if an expression
// may fail. generate() then writes the step as one SELECT for each shard, or as a join of
// pre-grouped inputs if the join multiplies rows, and wraps it in a query from
// sql/aggregate_queries.h. CopyPlanner chooses the remote steps to copy to this server: a step's
// inputs, unless they are much larger than the step.

#include "pg/reader/spi_aggregates.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <optional>
#include <utility>

#include "core/coding/coded_table.h"
#include "core/model/plan.h"
#include "core/model/plan_index.h"
#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/reader/coding_sink.h"
#include "pg/reader/step_runner.h"

namespace infine::pg {
namespace {

// The limit leaves a margin below a spool's capacity, because a row estimate may be low.
constexpr double kMaxCopiedRows = 0.9 * kMaxRowsPerStep;
// Copies of a step's inputs also serve provenance, so they are preferred until they are this many
// times the size of the step.
constexpr double kMaxInputSizeRatio = 2;

struct CopyPlanner {
    // Adds to `copied` the steps to copy for step `id`, and returns their estimated number of
    // cells.
    double plan(StepId id) {
        const auto read = columns_read.find(id);
        if (read == columns_read.end() || !query.select(id, read->second).is_remote) {
            return 0;
        }
        const double own = runner.estimate(id).rows * double(read->second.size() + 1);
        const std::size_t before = copied.size();
        double below = 0;
        for (const StepId input : query.plan().steps[id].inputs) {
            below += plan(input);
        }
        if (copied.size() > before && below <= kMaxInputSizeRatio * own) {
            return below;
        }
        copied.resize(before);
        copied.push_back(id);
        return own;
    }

    const AnalysedQuery& query;
    StepRunner& runner;
    std::map<StepId, ColumnList> columns_read;
    std::vector<StepId> copied{};
};

// Adds the local copies that let a step be read without other servers, or none if one copy would
// have too many rows. A copy is filled when it is first read.
void add_local_copies(AnalysedQuery& query, StepRunner& runner, StepId step, Columns columns) {
    CopyPlanner planner{query, runner, query.select(step, columns).columns_read};
    planner.plan(step);
    if (std::ranges::any_of(planner.copied,
                            [&](StepId id) { return runner.estimate(id).rows > kMaxCopiedRows; })) {
        return;
    }
    for (const StepId id : planner.copied) {
        query.add_copy(id, planner.columns_read.at(id));
    }
}

// A SortedPassSink encodes sorted rows one chunk at a time. The rows have a last, extra bigint
// column, and a chunk ends only where that column changes.
class SortedPassSink final : public RowSink {
  public:
    using Visit = std::function<void(const CodedTable&)>;

    SortedPassSink(const ReadRequest& request, std::size_t chunk_rows, Progress& progress,
                   const Visit& visit);

    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}
    bool accept(TupleTableSlot* row) override;

    // Ends the last chunk. Returns false if one value had too many rows, which ended the statement
    // early.
    bool finish();

  private:
    void end_chunk();

    const ReadRequest& request_;
    std::size_t chunk_rows_;
    Progress& progress_;
    const Visit& visit_;
    MemoryContext context_;
    std::optional<CodingSink> chunk_;
    std::size_t rows_ = 0;
    Datum last_ = 0;
    bool is_complete_ = true;
};

SortedPassSink::SortedPassSink(const ReadRequest& request, std::size_t chunk_rows,
                               Progress& progress, const Visit& visit)
    : request_(request),
      chunk_rows_(chunk_rows),
      progress_(progress),
      visit_(visit),
      context_(guarded([] {
          return AllocSetContextCreate(CurrentMemoryContext, "infine stretch",
                                       ALLOCSET_SMALL_SIZES);
      })) {}

bool SortedPassSink::accept(TupleTableSlot* row) {
    slot_getallattrs(row);
    const std::size_t width = request_.columns.size();
    if (std::exchange(last_, row->tts_values[width]) != row->tts_values[width] &&
        rows_ >= chunk_rows_) {
        end_chunk();
    }
    if (!chunk_) {
        // The chunk's writer keeps its caches in the current context, so that must be context_. The
        // scope is safe here because begin() raises no error that could skip its destructor.
        const MemoryScope scope(context_);
        chunk_.emplace(request_, progress_);
        chunk_->begin(row->tts_tupleDescriptor, static_cast<double>(chunk_rows_));
    }
    chunk_->accept(row);
    return is_complete_ = ++rows_ <= 2 * chunk_rows_;
}

bool SortedPassSink::finish() {
    end_chunk();
    return is_complete_;
}

void SortedPassSink::end_chunk() {
    if (chunk_) {
        const CodedTable table = std::move(*chunk_).finish();
        chunk_.reset();
        MemoryContextReset(context_);
        rows_ = 0;
        visit_(table);
    }
}

// GROUPING() takes at most this many arguments.
constexpr std::size_t kMaxGroupingColumns = 31;
// A join's inputs are grouped first if the join has this many times their rows.
constexpr double kGrowthWorthGrouping = 2;

// The sink ends the statement after `max_rows`, because a LIMIT would make the planner expect to
// find its rows early.
class BigintSink final : public RowSink {
  public:
    BigintSink(std::size_t width, std::size_t max_rows) : width_(width), remaining_(max_rows) {}

    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}

    bool accept(TupleTableSlot* row) override {
        slot_getallattrs(row);
        make_room(values, width_);
        for (std::size_t column = 0; column < width_; ++column) {
            values.push_back(DatumGetInt64(row->tts_values[column]));
        }
        return --remaining_ > 0;
    }

    Vec<std::int64_t> values;

  private:
    std::size_t width_;
    std::size_t remaining_;
};

ColumnList columns_of(const GroupTest& test) {
    ColumnList columns = test.lhs;
    add_each_once(columns, test.rhs);
    return columns;
}

}  // namespace

const std::optional<Shards>& SpiAggregates::shards(StepId step) {
    auto known = shards_.find(step);
    if (known == shards_.end()) {
        known =
            shards_
                .emplace(step, query_.has_remote_tables() ? shards_of(query_, step) : std::nullopt)
                .first;
    }
    return known->second;
}

bool SpiAggregates::is_foreign(StepId step, Columns columns) {
    return query_.has_remote_tables() && query_.select(step, columns).is_remote;
}

bool SpiAggregates::is_sharded(StepId step) {
    const std::optional<Shards>& found = shards(step);
    return found && found->can_read_partitions_directly;
}

bool SpiAggregates::has_local_groups(StepId step, Columns lhs, NullRule nulls) {
    const std::optional<Shards>& found = shards(step);
    return found && keeps_groups_together(found->keys, found->padded_keys, lhs, nulls);
}

bool SpiAggregates::copy_locally(StepId step, Columns columns) {
    add_local_copies(query_, runner_, step, columns);
    return !is_foreign(step, columns);
}

bool SpiAggregates::may_fail(StepId id) const {
    const Step& step = query_.plan().steps[id];
    return may_fail_itself(id) ||
           std::ranges::any_of(step.inputs, [&](StepId input) { return may_fail(input); });
}

// A foreign table is assumed not to fail, because checking would take a further pass over it.
bool SpiAggregates::may_fail_itself(StepId id) const {
    return query_.table_of(id) ? query_.has_virtual_columns(id)
                               : !query_.plan().steps[id].is_infallible;
}

// Calls `run`, and turns a row error into a refusal if the step's own rows can all be evaluated,
// because the error then comes from the generated SQL around them.
template <typename Run>
std::invoke_result_t<Run> SpiAggregates::with_errors_classified(StepId step, Columns columns,
                                                                Run run) {
    try {
        return run();
    } catch (const PgRowError& error) {
        count_rows(step, columns);
        throw PgRefusal(error.data());
    }
}

bool SpiAggregates::prepare(StepId step, Columns columns) {
    const std::vector<ColumnType> types = runner_.column_types(query_.select(step, columns));
    bool can_all_be_sorted = true;
    for (std::size_t index = 0; index < columns.size(); ++index) {
        can_all_be_sorted &=
            keys_.try_emplace(columns[index], types[index]).first->second.can_be_sorted();
    }
    if (!can_all_be_sorted) {
        return false;
    }
    query_.keep_rows(step);
    // A sample might miss a row that raises an error, so every row is evaluated once.
    if (may_fail(step)) {
        count_rows(step, columns);
    }
    return true;
}

bool SpiAggregates::gains_by_grouping_inputs(StepId id, Columns columns) {
    const Step& step = query_.plan().steps[id];
    const auto is_plain = [&](ColumnId column) {
        return query_.plan().columns[column].origin != id && keys_.at(column).is_the_value();
    };
    if (!is_join(step.op) || !step.is_composable || step.filters[0] || step.filters[1] ||
        query_.has_remote_tables() || !std::ranges::all_of(columns, is_plain)) {
        return false;
    }
    return runner_.estimate(id).rows >
           kGrowthWorthGrouping *
               (runner_.estimate(step.inputs[0]).rows + runner_.estimate(step.inputs[1]).rows);
}

GeneratedQuery SpiAggregates::generate(StepId step, Columns columns, Repeats repeats,
                                       const Write& write) {
    StepRows rows;
    rows.columns.assign(columns.begin(), columns.end());
    for (const ColumnId column : columns) {
        rows.keys.push_back(keys_.at(column));
    }
    rows.is_weighted = repeats == Repeats::kCounted && gains_by_grouping_inputs(step, columns);
    const std::optional<Shards> sharded = is_foreign(step, columns) ? shards(step) : std::nullopt;
    if (sharded) {
        rows.shard_keys = sharded->keys;
        rows.padded_shard_keys = sharded->padded_keys;
    }
    // A generated qual must not be pushed down to rows on which an expression fails.
    const bool needs_fence = std::ranges::any_of(columns, [&](ColumnId column) {
        return may_fail_itself(query_.plan().columns[column].origin);
    });
    GeneratedQuery generated;
    for (const Partitions& partitions : sharded && sharded->can_read_partitions_directly
                                            ? sharded->partitions
                                            : std::vector<Partitions>(1)) {
        generated = query_.select(step, columns, {partitions, rows.is_weighted});
        rows.parts.push_back(generated.sql + (needs_fence ? kOptimizationFence : ""));
    }
    generated.sql = write(rows);
    generated.is_partitionwise = query_.reads_partitions(step);
    return generated;
}

Vec<std::int64_t> SpiAggregates::bigints(const GeneratedQuery& query, std::size_t width,
                                         std::size_t max_rows) {
    assert(width > 0);
    BigintSink sink(width, max_rows);
    runner_.run(query, sink);
    progress_.rows += sink.values.size() / width;
    return std::move(sink.values);
}

// Citus fetches all rows before it returns the first. Under postgres_fdw, a LIMIT makes the shards
// run one after another, which pays only if the first shard has enough rows.
bool SpiAggregates::needs_limit(const SampleRequest& request, std::size_t parts) {
    return is_foreign(request.step, request.columns) &&
           (parts == 1 || (request.filters.empty() && runner_.estimate(request.step).rows >
                                                          2 * double(parts * request.max_rows)));
}

CodedTable SpiAggregates::sample(const SampleRequest& request) {
    ReadRequest read{
        .step = request.step, .columns = {}, .wants_more = {}, .max_rows = request.max_rows};
    for (const ColumnId column : request.columns) {
        read.columns.push_back({column, request.keeps_values});
    }
    CodingSink sink(read, progress_);
    const GeneratedQuery query =
        generate(request.step, request.columns, Repeats::kListed, [&](StepRows rows) {
            rows.needs_limit = needs_limit(request, rows.parts.size());
            return sample_query(rows, request);
        });
    with_errors_classified(request.step, request.columns, [&] { runner_.run(query, sink); });
    return std::move(sink).finish();
}

bool SpiAggregates::sorted_pass(const SampleRequest& request, ColumnId anchor,
                                const std::function<void(const CodedTable&)>& visit) {
    ReadRequest read{.step = request.step, .columns = {}, .wants_more = {}};
    for (const ColumnId column : request.columns) {
        read.columns.push_back({column});
    }
    SortedPassSink sink(read, request.max_rows, progress_, visit);
    const GeneratedQuery query =
        generate(request.step, request.columns, Repeats::kListed,
                 [&](const StepRows& rows) { return sorted_pass_query(rows, anchor); });
    with_errors_classified(request.step, request.columns, [&] { runner_.run(query, sink); });
    return sink.finish();
}

FoundGroups SpiAggregates::find_groups(StepId step, const GroupTest& test, std::size_t limit) {
    const GeneratedQuery query =
        generate(step, columns_of(test), Repeats::kCounted,
                 [&](const StepRows& rows) { return groups_query(rows, test); });
    if (queries_without_violations_.contains(query.sql)) {
        return {};
    }
    const Vec<std::int64_t> found =
        with_errors_classified(step, columns_of(test), [&] { return bigints(query, 2, limit); });
    FoundGroups groups;
    for_each_index(found.size() / 2, [&](std::size_t group) {
        extend(groups.fingerprints, 1, found[2 * group]);
        groups.rows += found[2 * group + 1];
    });
    if (groups.rows == 0) {
        queries_without_violations_.insert(query.sql);
    }
    return groups;
}

std::optional<std::vector<std::uint64_t>> SpiAggregates::count_values(
    StepId step, std::span<const ColumnList> sets) {
    ColumnList columns;
    for (const ColumnList& set : sets) {
        add_each_once(columns, set);
    }
    if (is_foreign(step, columns) || columns.size() > kMaxGroupingColumns) {
        return std::nullopt;
    }
    Vec<std::int64_t> found;
    try {
        found = bigints(generate(step, columns, Repeats::kCounted,
                                 [&](const StepRows& rows) { return values_query(rows, sets); }),
                        2, SIZE_MAX);
    } catch (const ReadError&) {
        return std::nullopt;  // Not every server takes GROUPING SETS.
    }
    std::map<std::int64_t, std::uint64_t> by_lacking;
    for (std::size_t at = 0; at < found.size(); at += 2) {
        by_lacking[found[at]] = found[at + 1];
    }
    std::vector<std::uint64_t> counts;
    for (const ColumnList& set : sets) {
        std::int64_t lacking = 0;
        for (const ColumnId column : columns) {
            lacking = 2 * lacking + (contains(set, column) ? 0 : 1);
        }
        counts.push_back(by_lacking[lacking]);
    }
    return counts;
}

Violations SpiAggregates::count_violations(StepId step, const GroupTest& test) {
    const Vec<std::int64_t> found =
        bigints(generate(step, columns_of(test), Repeats::kCounted,
                         [&](const StepRows& rows) { return violations_count_query(rows, test); }),
                3, SIZE_MAX);
    return {std::uint64_t(found.at(0)), std::uint64_t(found.at(1)), std::uint64_t(found.at(2))};
}

double SpiAggregates::count_mispredicted(StepId step, const GroupTest& test) {
    ScalarSink sink;
    runner_.run(generate(step, columns_of(test), Repeats::kCounted,
                         [&](const StepRows& rows) { return mispredicted_query(rows, test); }),
                sink);
    return DatumGetFloat8(sink.value);
}

std::uint64_t SpiAggregates::count_rows(StepId step, Columns columns) {
    return bigints(generate(step, columns, Repeats::kCounted, count_query), 1, SIZE_MAX).at(0);
}

}  // namespace infine::pg
