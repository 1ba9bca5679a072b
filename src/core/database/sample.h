#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/database/sample_part.h"
#include "core/source/aggregates.h"

namespace infine {

// A sample that has more dependencies than this is not searched ahead of need.
inline constexpr std::size_t kMaxSearchedDependencies = 200'000;

// A bounded number of a step's rows. What they have refuted once stays refuted.
class Sample {
  public:
    // The groups of several rows that some columns make, and the number of rows in them all.
    struct DuplicateGroups {
        ColumnList columns;
        std::uint64_t repeated_rows = 0;
    };

    Sample(Workspace& workspace, Context context, Aggregates& database, StepId step,
           Columns columns, const Options& options);

    const ColumnList& columns() const { return columns_; }
    // The most rows that one fetch brings.
    std::size_t fetch_rows() const { return fetch_rows_; }
    // The step's first rows, which are fetched when they are first needed.
    SamplePart& first_part();
    bool is_whole();
    // Of rows on other servers, those are only a few. This fetches as many as fit.
    void enlarge();
    // All rows of a few values of several columns, with dictionaries. They do not join the sample.
    CodedTable fetch_cross_section(double step_rows);

    Counterexamples refute(Columns lhs, ColumnId rhs);
    Code code(ColumnId column, RowRef row) const;
    Code code_limit(ColumnId column);
    bool has_few_values(ColumnId column);

    // Fetches all rows of a few values of each column that has many. Two rows that agree on a left
    // side with such a column are then far more likely to be here than among as many others.
    void fetch_slices(double step_rows);
    bool has_slices() const { return has_slices_; }
    // About how many of the step's rows agree with another on these columns.
    double estimate_repeated_rows(Columns columns, double step_rows);

    // Reads all rows, sorted so that those which agree on the column come together, and keeps what
    // they refute. If that works, it decides every left side that determines the column.
    void sorted_pass(ColumnId anchor);

    // Each filter lists groups that a test has found. `duplicates` are the left sides of those
    // filters that list every group of several rows. Returns false if the rows were too many.
    bool fetch_groups(std::span<const RowFilter> filters,
                      std::span<const DuplicateGroups> duplicates);
    void fetch_witnesses(const RowFilter& filter, const GroupTest& test);
    // A fetch has missed rows that it had to find. From now on this server does the hashing, and if
    // it already did, the step's rows have changed.
    void distrust_fingerprints();

    // Whether all that holds here, for a left side of that size, holds for the step's rows that
    // agree on these columns.
    bool decides(Columns agreeing, std::size_t lhs_size) const;

  private:
    struct Entry {
        Entry(Workspace& workspace, Context context, Columns columns, const CodedTable& table)
            : part(workspace, context, columns, table) {}

        SamplePart part;
        // It has every row that agrees with another on one of these.
        std::vector<ColumnList> duplicates;
        bool is_condensed = false;
    };

    // Returns whether it fetched all rows of the request.
    bool fetch(SampleRequest request);
    void make_room();
    // Any columns to slice by, each with the same modulus.
    std::vector<RowFilter> slices_for(double step_rows, std::size_t max_rows);

    Workspace& workspace_;
    Context context_;
    Aggregates& database_;
    StepId step_;
    ColumnList columns_;
    const Options& options_;
    std::size_t fetch_rows_ = 0;
    std::vector<std::unique_ptr<Entry>> entries_;
    bool is_whole_ = false;
    // The first rows were too few to tell how many values a column has.
    bool has_started_small_ = false;
    bool hashes_here_ = false;
    std::uint64_t first_rows_ = 0;
    // Sets on which no row repeats.
    std::vector<ColumnList> keys_;
    ColumnList sorted_by_;
    std::vector<Code> code_limits_;

    bool has_slices_ = false;
    std::optional<std::size_t> estimator_;  // The entry that estimates are drawn from.
    ColumnList sliced_;
    std::uint64_t modulus_ = 0;
};

}  // namespace infine
