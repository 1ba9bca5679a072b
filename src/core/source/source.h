// The core's interface to the database: rows, counts, estimates and keys of each step.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/model/plan.h"
#include "core/source/aggregates.h"

namespace infine {

struct RequestedColumn {
    // The step carries this column, or has the operands of this movable expression from above.
    ColumnId id = 0;
    // A join on the column needs its dictionary to match codes with the other input.
    bool keep_dictionary = false;
};

struct ReadRequest {
    StepId step = 0;
    // If the list is empty, the rows are only counted.
    std::vector<RequestedColumn> columns;
    // If set, the callback sees the rows read so far, after about 1,000 rows and at each doubling.
    // It returns false to end the read, and must keep no reference to the rows.
    std::function<bool(const CodedTable&)> wants_more;
    // The read throws LimitExceeded at once if the planner expects more rows than this.
    std::size_t max_expected_rows = SIZE_MAX;
    // The read ends after this many rows.
    std::size_t max_rows = SIZE_MAX;
};

struct Estimate {
    double rows = 0;
    // The planner's total cost for reading the whole step.
    double cost = 0;
};

// Every read of one step gives the same rows, though maybe in another order.
class Source {
  public:
    virtual ~Source() = default;

    // Throws RowError if a row cannot be evaluated.
    virtual CodedTable read(const ReadRequest& request) = 0;
    virtual std::uint64_t count_rows(StepId step) = 0;
    // For each value of the input's `keys`, divides its rows in the join by its rows in the input.
    // Returns the mean of these ratios, or nothing if the values cannot be grouped.
    virtual std::optional<double> mean_growth(StepId join, StepId input, Columns keys) = 0;
    // Counts the rows of an outer join that are padded with NULLs on that side.
    virtual std::uint64_t count_padded(StepId join, Side side) = 0;

    virtual Aggregates& aggregates() = 0;
    virtual Estimate estimate(StepId step) = 0;
    // Returns the sets of a table's columns that the catalog proves unique and free of NULLs.
    virtual std::vector<std::vector<ColumnId>> proven_keys(StepId step) = 0;
    // Returns the keys that the catalog declares, the primary key first. These are hints, not
    // proof.
    virtual std::vector<std::vector<ColumnId>> declared_keys(StepId step) = 0;
};

}  // namespace infine
