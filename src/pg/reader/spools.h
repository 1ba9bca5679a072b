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

// The rows of opaque steps and of copies, each kept in a tuplestore from when a read first needs
// it. A spool that is not filled is written into the statement instead, as a WITH query.
class Spools {
  public:
    // The tuplestores belong to the current memory context and resource owner.
    Spools(const std::vector<Spool>& spools, Progress& progress);

    // Fills those that are not tried yet. One that fails stays unfilled, so that the
    // planner can move a later condition below the expression that fails.
    void fill(std::span<const std::size_t> reads);

    Statement statement_for(const GeneratedQuery& query);
    // Runs it, on copies of its tables if Citus cannot.
    void run(Statement statement, RowSink& sink);

    // Removes the temporary files. After an error, the resource owner does that.
    void close();

  private:
    struct State {
        bool is_tried = false;
        // Null unless it is filled.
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

}  // namespace infine::pg
