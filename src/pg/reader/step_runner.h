#pragma once

#include "pg/reader/spools.h"

namespace infine::pg {

// Plans and runs the SQL of a query's steps, with the spools that it reads.
class StepRunner {
  public:
    StepRunner(const AnalysedQuery& query, Progress& progress)
        : query_(query),
          progress_(progress),
          spools_(query.spools(), progress),
          estimates_(query.plan().steps.size()) {}

    void run(const GeneratedQuery& query, RowSink& sink);
    std::vector<ColumnType> column_types(const GeneratedQuery& query);
    std::uint64_t count(GeneratedQuery rows);
    Estimate estimate(StepId step);
    // The coordinator of Citus has no statistics, so there the estimate of a scan is a count.
    bool is_counted(StepId step) const;
    // The plain columns of a table that the query uses.
    std::vector<ColumnId> attributes_of(StepId step) const;

    // To be called after the last read, unless the call ends in an error.
    void close() { spools_.close(); }

  private:
    bool is_on_citus(StepId step) const;
    Estimate estimate_on_citus(StepId step);

    const AnalysedQuery& query_;
    Progress& progress_;
    Spools spools_;
    std::vector<std::optional<Estimate>> estimates_;
};

}  // namespace infine::pg
