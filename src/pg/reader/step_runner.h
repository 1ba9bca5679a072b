#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/options.h"
#include "pg/reader/statement.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Spools keeps the rows of opaque steps and local copies, each in a tuplestore that is filled when
// a read first needs it. A spool that is not filled is written into the statement as a WITH query.
class Spools {
  public:
    // The tuplestores belong to the current memory context and resource owner.
    Spools(const std::vector<Spool>& spools, Progress& progress);

    // Fills the spools in `reads` that have not been tried. A spool that fails stays unfilled, so
    // that the planner can push a later qual below the failing expression.
    void fill(std::span<const std::size_t> reads);

    Statement statement_for(const GeneratedQuery& query);
    // Runs the statement, on local copies of its tables if Citus cannot run it.
    void run(Statement statement, RowSink& sink);

    // Removes the temporary files. After an error, the resource owner does that.
    void close();

  private:
    struct State {
        bool is_tried = false;
        // The relation is null until the spool is filled.
        EphemeralNamedRelation relation = nullptr;
        std::optional<int> column_count;
    };

    EphemeralNamedRelation keep_rows(const std::string& name,
                                     const std::function<void(RowSink&)>& fill);
    EphemeralNamedRelation copy_of(const TableRead& read);
    Statement statement_for(const Spool& spool);
    std::string with_query(std::size_t index);

    const std::vector<Spool>& spools_;
    Progress& progress_;
    std::vector<State> states_;
    std::vector<std::pair<TableRead, EphemeralNamedRelation>> table_copies_;
};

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
    // Returns whether the step's row estimate is an exact count. A scan on Citus is counted,
    // because the coordinator has no statistics.
    bool is_counted(StepId step) const;
    // Returns the user columns of the step's table that the query uses.
    std::vector<ColumnId> attributes_of(StepId step) const;

    // Call this after the last read, unless the call ends in an error.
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
