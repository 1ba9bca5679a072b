#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/options.h"
#include "core/source.h"
#include "pg/analysis/analysed_query.h"
#include "pg/reader/spi_aggregates.h"
#include "pg/reader/spools.h"

namespace infine::pg {

// Answers the core's questions by running the steps' SQL.
class SpiSource final : public Source {
  public:
    SpiSource(AnalysedQuery& query, Progress& progress);

    CodedTable read(const ReadRequest& request) override;
    std::uint64_t count_rows(StepId step) override;
    std::optional<double> mean_growth(StepId join, StepId input, Columns keys) override;
    Aggregates& aggregates() override { return aggregates_; }
    Estimate estimate(StepId step) override;
    std::vector<std::vector<ColumnId>> proven_keys(StepId step) override;

    void run(const GeneratedQuery& query, RowSink& sink);
    std::vector<ColumnType> column_types(const GeneratedQuery& query);

    // To be called after the last read, unless the call ends in an error.
    void close() { spools_.close(); }

  private:
    // The plain columns of a table that the query uses.
    std::vector<ColumnId> attributes_of(StepId step) const;

    const AnalysedQuery& query_;
    Progress& progress_;
    Spools spools_;
    SpiAggregates aggregates_;
    std::vector<std::optional<Estimate>> estimates_;
};

}  // namespace infine::pg
