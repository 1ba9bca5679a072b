#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "core/source/aggregates.h"
#include "pg/reader/step_runner.h"
#include "pg/sql/aggregate_queries.h"
#include "pg/sql/shards.h"

namespace infine::pg {

// SpiAggregates implements the core's Aggregates with SQL, for a step whose rows stay in the
// database.
class SpiAggregates final : public Aggregates {
  public:
    SpiAggregates(AnalysedQuery& query, StepRunner& runner, Progress& progress)
        : query_(query), runner_(runner), progress_(progress) {}

    bool is_foreign(StepId step, Columns columns) override;
    bool is_sharded(StepId step) override;
    bool has_local_groups(StepId step, Columns lhs, NullRule nulls) override;
    bool copy_locally(StepId step, Columns columns) override;
    bool prepare(StepId step, Columns columns) override;
    bool sorted_pass(const SampleRequest& request, ColumnId anchor,
                     const std::function<void(const CodedTable&)>& visit) override;
    CodedTable sample(const SampleRequest& request) override;
    FoundGroups find_groups(StepId step, const GroupTest& test, std::size_t limit) override;
    std::optional<std::vector<std::uint64_t>> count_values(
        StepId step, std::span<const ColumnList> sets) override;
    Violations count_violations(StepId step, const GroupTest& test) override;
    double count_mispredicted(StepId step, const GroupTest& test) override;

    // Evaluates the columns on every row.
    std::uint64_t count_rows(StepId step, Columns columns);

  private:
    enum class Repeats : std::uint8_t { kListed, kCounted };

    using Write = std::function<std::string(const StepRows&)>;

    GeneratedQuery generate(StepId step, Columns columns, Repeats repeats, const Write& write);
    // Returns the first `width` values of each row, in row-major order. They must be non-NULL
    // bigints.
    Vec<std::int64_t> bigints(const GeneratedQuery& query, std::size_t width, std::size_t max_rows);
    const std::optional<Shards>& shards(StepId step);
    bool needs_limit(const SampleRequest& request, std::size_t parts);
    bool gains_by_grouping_inputs(StepId step, Columns columns);
    bool may_fail(StepId step) const;
    bool may_fail_itself(StepId step) const;
    template <typename Run>
    std::invoke_result_t<Run> with_errors_classified(StepId step, Columns columns, Run run);

    AnalysedQuery& query_;
    StepRunner& runner_;
    Progress& progress_;
    std::map<StepId, std::optional<Shards>> shards_;
    std::map<ColumnId, GroupingKey> keys_;
    // These queries found no violating group. They are remembered because the search for provenance
    // repeats tests that were already made on a lower step.
    std::set<std::string> queries_without_violations_;
};

}  // namespace infine::pg
