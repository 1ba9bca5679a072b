#include "pg/reader/spi_aggregates.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "core/coding/coded_table.h"
#include "core/model/columns.h"
#include "core/model/plan_index.h"
#include "pg/backend/entry_fence.h"
#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/reader/coding_sink.h"
#include "pg/reader/step_runner.h"

namespace infine::pg {
namespace {

// Chooses what to copy from other servers, so that a step can be read here.
// Of the most that a spool can hold, since an estimate may be low.
constexpr double kMostCopiedRows = 0.9 * kMaxRowsPerStep;
// A step's inputs serve provenance too, so they are preferred up to so many times its size.
constexpr double kWorthOfInputs = 2;

struct CopyPlanner {
    // Lists the steps to copy for this one, and returns the cells that they would bring.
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
        if (copied.size() > before && below <= kWorthOfInputs * own) {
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

// It adds none if one would have too many rows. A copy is filled when it is first read.
void add_local_copies(AnalysedQuery& query, StepRunner& runner, StepId step, Columns columns) {
    CopyPlanner planner{query, runner, query.select(step, columns).columns_read};
    planner.plan(step);
    if (std::ranges::any_of(planner.copied, [&](StepId id) {
            return runner.estimate(id).rows > kMostCopiedRows;
        })) {
        return;
    }
    for (const StepId id : planner.copied) {
        query.add_copy(id, planner.columns_read.at(id));
    }
}

// Codes sorted rows a stretch at a time. A further, last column is a bigint, and a stretch ends
// only where that changes.
class SortedPassSink final : public RowSink {
  public:
    using Visit = std::function<void(const CodedTable&)>;

    SortedPassSink(const ReadRequest& request, std::size_t stretch_rows, Progress& progress,
                   const Visit& visit);

    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}
    bool accept(TupleTableSlot* row) override;

    // Ends the last stretch. False if the rows of one value were too many, and ended the statement.
    bool finish();

  private:
    void end_stretch();

    const ReadRequest& request_;
    std::size_t stretch_rows_;
    Progress& progress_;
    const Visit& visit_;
    MemoryContext context_;
    std::optional<CodingSink> stretch_;
    std::size_t rows_ = 0;
    Datum last_ = 0;
    bool is_complete_ = true;
};

SortedPassSink::SortedPassSink(const ReadRequest& request, std::size_t stretch_rows,
                               Progress& progress, const Visit& visit)
    : request_(request),
      stretch_rows_(stretch_rows),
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
        rows_ >= stretch_rows_) {
        end_stretch();
    }
    if (!stretch_) {
        // The stretch's writer keeps its caches in the current context, and begin() raises no
        // error.
        const MemoryScope scope(context_);
        stretch_.emplace(request_, progress_);
        stretch_->begin(row->tts_tupleDescriptor, static_cast<double>(stretch_rows_));
    }
    stretch_->accept(row);
    return is_complete_ = ++rows_ <= 2 * stretch_rows_;
}

bool SortedPassSink::finish() {
    end_stretch();
    return is_complete_;
}

void SortedPassSink::end_stretch() {
    if (stretch_) {
        const CodedTable table = std::move(*stretch_).finish();
        stretch_.reset();
        MemoryContextReset(context_);
        rows_ = 0;
        visit_(table);
    }
}

// GROUPING() takes no more.
constexpr std::size_t kMaxGroupingColumns = 31;
// A join with this many times the rows of its inputs is worth grouping them first.
constexpr double kGrowthWorthGrouping = 2;

// It ends the statement itself. A LIMIT would make the planner expect to find its rows early.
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
    return found && found->may_be_named;
}

bool SpiAggregates::has_local_groups(StepId step, Columns lhs, NullRule nulls) {
    const std::optional<Shards>& found = shards(step);
    return found && keeps_groups_together(found->keys, found->padded_keys, lhs, nulls);
}

bool SpiAggregates::bring_here(StepId step, Columns columns) {
    add_local_copies(query_, runner_, step, columns);
    return !is_foreign(step, columns);
}

bool SpiAggregates::may_fail(StepId id) const {
    const Step& step = query_.plan().steps[id];
    return may_fail_itself(id) ||
           std::ranges::any_of(step.inputs, [&](StepId input) { return may_fail(input); });
}

// A foreign table is taken not to, since checking would be a further pass over it.
bool SpiAggregates::may_fail_itself(StepId id) const {
    return query_.table_of(id) ? query_.has_virtual_columns(id)
                               : !query_.plan().steps[id].is_infallible;
}

// If the step's rows can all be evaluated, the error comes from what we wrote around them.
template <typename Run>
std::invoke_result_t<Run> SpiAggregates::blaming_rows_only_if_they_fail(StepId step,
                                                                        Columns columns, Run run) {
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
    // A sample would not meet the row that reading all of them fails on.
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
    // A condition of ours must not sink to rows on which an expression fails.
    const bool needs_fence = std::ranges::any_of(columns, [&](ColumnId column) {
        return may_fail_itself(query_.plan().columns[column].origin);
    });
    GeneratedQuery generated;
    for (const Partitions& partitions :
         sharded && sharded->may_be_named ? sharded->partitions : std::vector<Partitions>(1)) {
        generated = query_.select(step, columns, {partitions, rows.is_weighted});
        rows.parts.push_back(generated.sql + (needs_fence ? kFence : ""));
    }
    generated.sql = write(rows);
    generated.is_partitionwise = query_.reads_partitions(step);
    return generated;
}

Vec<std::int64_t> SpiAggregates::bigints(const GeneratedQuery& query, std::size_t width,
                                         std::size_t max_rows) {
    BigintSink sink(width, max_rows);
    runner_.run(query, sink);
    progress_.rows += sink.values.size() / width;
    return std::move(sink.values);
}

// Citus fetches all rows before it gives one. Under postgres_fdw, a LIMIT has the shards asked in
// turn, which pays only if the first has rows enough.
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
    blaming_rows_only_if_they_fail(request.step, request.columns,
                                   [&] { runner_.run(query, sink); });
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
    blaming_rows_only_if_they_fail(request.step, request.columns,
                                   [&] { runner_.run(query, sink); });
    return sink.finish();
}

FoundGroups SpiAggregates::find_groups(StepId step, const GroupTest& test, std::size_t limit) {
    const GeneratedQuery query =
        generate(step, columns_of(test), Repeats::kCounted,
                 [&](const StepRows& rows) { return groups_query(rows, test); });
    if (without_groups_.contains(query.sql)) {
        return {};
    }
    const Vec<std::int64_t> found = blaming_rows_only_if_they_fail(
        step, columns_of(test), [&] { return bigints(query, 2, limit); });
    FoundGroups groups;
    for_each_index(found.size() / 2, [&](std::size_t group) {
        extend(groups.fingerprints, 1, found[2 * group]);
        groups.rows += found[2 * group + 1];
    });
    if (groups.rows == 0) {
        without_groups_.insert(query.sql);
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
