// What the core asks of the database.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/model/columns.h"
#include "core/model/plan.h"
#include "core/source/aggregates.h"

namespace infine {

struct RequestedColumn {
    // A column that the step carries, or a movable one from above whose operands it has.
    ColumnId id = 0;
    // It will be joined on.
    bool keep_dictionary = false;
};

struct ReadRequest {
    StepId step = 0;
    // May be empty: the rows are then only counted.
    std::vector<RequestedColumn> columns;
    // If set, it sees the rows so far, after about 1,000 and then each time they have grown
    // twofold, and returns false to end the read there. It must keep no reference to them.
    std::function<bool(const CodedTable&)> wants_more;
    // Throws LimitExceeded at once if the planner expects more rows.
    std::size_t max_expected_rows = SIZE_MAX;
    // The read ends after so many.
    std::size_t max_rows = SIZE_MAX;
};

struct Estimate {
    double rows = 0;
    // In the planner's units, for reading the whole step.
    double cost = 0;
};

// Every read of one step gives the same rows, though maybe in another order.
class Source {
  public:
    virtual ~Source() = default;

    // Throws RowError if a row cannot be evaluated.
    virtual CodedTable read(const ReadRequest& request) = 0;
    virtual std::uint64_t count_rows(StepId step) = 0;
    // Over the values of an input's `keys`, the mean of rows in the join to rows in that input.
    // Nothing, if the values cannot be grouped.
    virtual std::optional<double> mean_growth(StepId join, StepId input, Columns keys) = 0;
    // The rows of an outer join that have NULLs in the place of that input's.
    virtual std::uint64_t count_padded(StepId join, Side side) = 0;

    virtual Aggregates& aggregates() = 0;
    virtual Estimate estimate(StepId step) = 0;
    // Sets of a table's columns that the catalog proves to be unique and free of NULLs.
    virtual std::vector<std::vector<ColumnId>> proven_keys(StepId step) = 0;
    // Those that it declares to be unique, the primary key first. They are only hints.
    virtual std::vector<std::vector<ColumnId>> declared_keys(StepId step) = 0;
};

}  // namespace infine
