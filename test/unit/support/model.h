// A database of nested loops, and dependencies by their definition, to check the core against.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "core/model/plan.h"
#include "core/questions/in_fine.h"

namespace infine::model {

using Value = std::optional<std::int64_t>;
using Tuple = std::vector<Value>;
using Table = std::vector<Tuple>;
using Dependency = std::pair<std::vector<Position>, Position>;

bool holds(const Table& rows, Positions lhs, Position rhs, NullRule nulls);
std::set<Dependency> minimal_dependencies(const Table& rows, std::size_t width,
                                          const Options& options);
std::set<Dependency> as_set(const DependencyList& dependencies);

CodedTable encode(const Table& rows, std::size_t count, std::size_t width);

class Database : public Source, public Aggregates {
  public:
    StepId table(std::size_t width, const Table& rows);
    // A column that is NULL where `column` is NULL or `value`. The step that takes it is its
    // origin.
    ColumnId differs_from(ColumnId column, std::int64_t value);
    StepId add(Step step);
    void finish(StepId root, const ColumnList& outputs);

    Answer discover(const Options& options = {});
    const Plan& plan() const { return plan_; }
    const ColumnList& columns(StepId step) const { return columns_.at(step); }
    Table rows(StepId step, Columns columns) const;

    CodedTable read(const ReadRequest& request) override;
    std::uint64_t count_rows(StepId step) override { return rows_.at(step).size(); }
    std::optional<double> mean_growth(StepId join, StepId input, Columns keys) override;
    std::uint64_t count_padded(StepId join, Side side) override;
    Estimate estimate(StepId step) override;
    std::vector<ColumnList> proven_keys(StepId /*step*/) override { return {}; }
    std::vector<ColumnList> declared_keys(StepId /*step*/) override { return {}; }

    Aggregates& aggregates() override { return *this; }
    bool is_sharded(StepId /*step*/) override { return false; }
    bool has_local_groups(StepId /*step*/, Columns /*lhs*/, NullRule /*nulls*/) override {
        return false;
    }
    bool copy_locally(StepId /*step*/, Columns /*columns*/) override {
        copies += may_copy ? 1 : 0;
        return may_copy;
    }
    bool prepare(StepId step, Columns columns) override;
    bool is_foreign(StepId /*step*/, Columns /*columns*/) override {
        return are_tables_foreign && copies == 0;
    }
    bool sorted_pass(const SampleRequest& request, ColumnId anchor,
                     const std::function<void(const CodedTable&)>& visit) override;
    CodedTable sample(const SampleRequest& request) override;
    FoundGroups find_groups(StepId step, const GroupTest& test, std::size_t limit) override;
    std::optional<std::vector<std::uint64_t>> count_values(
        StepId step, std::span<const ColumnList> sets) override;
    Violations count_violations(StepId step, const GroupTest& test) override;
    double count_mispredicted(StepId step, const GroupTest& test) override;

    // Few of them make fingerprints collide.
    Fingerprint fingerprint_count = 1'000'003;
    bool are_tables_foreign = false;
    bool may_copy = false;
    std::size_t copies = 0;
    std::size_t sorted_passes = 0;
    std::size_t group_queries = 0;
    std::map<StepId, double> costs;
    std::set<StepId> failing_steps;
    std::map<StepId, std::size_t> rows_read;

  private:
    using Record = std::map<ColumnId, Value>;  // A column that is absent is NULL.

    // The rows of each group that fails the test.
    std::map<Tuple, std::vector<std::size_t>> failing_groups(StepId step,
                                                             const GroupTest& test) const;
    Fingerprint fingerprint(const Tuple& values) const;
    Value value(const Record& record, ColumnId column) const;
    bool passes(const Step& step, const Record& record) const;
    std::vector<Record> join(const Step& step) const;

    Plan plan_;
    std::vector<ColumnList> columns_;
    std::vector<std::vector<Record>> rows_;
    std::map<ColumnId, std::int64_t> rejected_values_;
};

}  // namespace infine::model
