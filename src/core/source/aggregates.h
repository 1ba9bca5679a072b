// The queries that the core sends about a step whose rows stay in the database.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/model/options.h"
#include "core/model/plan.h"
#include "core/model/violations.h"

namespace infine {

// A fingerprint is a hash of some columns' values, and is comparable only on one server. It only
// chooses rows to fetch, so a collision costs a row, and each fetch is checked for missing rows.
using Fingerprint = std::int64_t;

struct FoundGroups {
    Vec<Fingerprint> fingerprints;
    // The total number of rows in the groups.
    std::uint64_t rows = 0;
};

// A test that finds groups of rows that agree on `lhs` and differ on a column of `rhs`. If `rhs` is
// empty, any two rows count as different.
struct GroupTest {
    ColumnList lhs;
    ColumnList rhs;
    NullRule nulls = NullRule::kEqual;
};

// A row passes if its fingerprint on the columns is listed, or is a multiple of `modulus`.
struct RowFilter {
    ColumnList columns;
    Vec<Fingerprint> fingerprints;
    std::uint64_t modulus = 0;
};

struct SampleRequest {
    StepId step = 0;
    ColumnList columns;
    // The read ends after this many rows, even if more rows pass.
    std::size_t max_rows = 0;
    // If there are filters, a row has to pass one of them.
    std::span<const RowFilter> filters{};
    // If set, only groups that fail this test are read, and the first two rows are a
    // counterexample.
    const GroupTest* witnesses_of = nullptr;
    // The filters are not sent to other servers, which may hash values in another way.
    bool hashes_locally = false;
    // The columns keep their dictionaries.
    bool keeps_values = false;
};

class Aggregates {
  public:
    virtual ~Aggregates() = default;

    // Whether reading these columns would bring rows from another server.
    virtual bool is_foreign(StepId step, Columns columns) = 0;
    // Whether the step's rows are on several servers, each of which can test its own.
    virtual bool is_sharded(StepId step) = 0;
    // Whether rows that agree on `lhs` are always on one shard. A shard then sends only the groups
    // that fail a test.
    virtual bool has_local_groups(StepId step, Columns lhs, NullRule nulls) = 0;
    // Copies the remote tables behind the columns to local disk. Returns false if they are too
    // large.
    virtual bool copy_locally(StepId step, Columns columns) = 0;

    // Returns false if the other methods cannot work on these columns. After success, every query
    // of the step sees the same rows. Throws RowError if a row cannot be evaluated.
    virtual bool prepare(StepId step, Columns columns) = 0;

    virtual CodedTable sample(const SampleRequest& request) = 0;
    // Visits all rows in chunks of about `max_rows`, keeping rows with the same `anchor` value in
    // one chunk. Returns false if a chunk would need twice `max_rows` rows.
    virtual bool sorted_pass(const SampleRequest& request, ColumnId anchor,
                             const std::function<void(const CodedTable&)>& visit) = 0;
    // Returns at most `limit` groups that fail the test, as fingerprints of their left sides.
    virtual FoundGroups find_groups(StepId step, const GroupTest& test, std::size_t limit) = 0;
    // Counts the distinct values of each set, or returns nothing if one scan cannot count them all.
    virtual std::optional<std::vector<std::uint64_t>> count_values(
        StepId step, std::span<const ColumnList> sets) = 0;
    // The test has at most one `rhs`.
    virtual Violations count_violations(StepId step, const GroupTest& test) = 0;
    // Computes StepRelation::count_mispredicted() in the database. The test has exactly one `rhs`.
    virtual double count_mispredicted(StepId step, const GroupTest& test) = 0;
};

}  // namespace infine
