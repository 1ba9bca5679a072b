#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/options.h"
#include "core/source/source.h"
#include "pg/reader/spi_aggregates.h"
#include "pg/sql/analysed_query.h"
#include "pg/values/exact_values.h"

namespace infine::pg {

// SpiSource implements the core's Source by running the steps' SQL.
class SpiSource final : public Source {
  public:
    SpiSource(AnalysedQuery& query, Progress& progress);

    CodedTable read(const ReadRequest& request) override;
    std::uint64_t count_rows(StepId step) override;
    std::optional<double> mean_growth(StepId join, StepId input, Columns keys) override;
    std::uint64_t count_padded(StepId join, Side side) override;
    Aggregates& aggregates() override { return aggregates_; }
    Estimate estimate(StepId step) override { return runner_.estimate(step); }
    std::vector<std::vector<ColumnId>> proven_keys(StepId step) override;
    std::vector<std::vector<ColumnId>> declared_keys(StepId step) override;

    StepRunner& runner() { return runner_; }

    // After this call, read() keeps the exact values of its columns in the returned object.
    const ExactColumns& keep_exact_values() { return exact_.emplace(); }

  private:
    // Adds the key to `keys`, unless the query does not use one of its attributes.
    void add_key(StepId step, std::vector<AttrNumber> attributes,
                 std::vector<ColumnList>& keys) const;

    const AnalysedQuery& query_;
    Progress& progress_;
    StepRunner runner_;
    SpiAggregates aggregates_;
    std::optional<ExactColumns> exact_;
};

}  // namespace infine::pg
