// What the core asks of the database about a step that stays there.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/model/columns.h"
#include "core/model/options.h"
#include "core/model/violations.h"

namespace infine {

// A hash of some columns' values. Equal values have the same one on one server. It only ever
// chooses rows to fetch, so a collision costs a row, and a fetch by it is checked for missing rows.
using Fingerprint = std::int64_t;

struct FoundGroups {
    Vec<Fingerprint> fingerprints;
    // In all of them together.
    std::uint64_t rows = 0;
};

// ValueShape for groups of rows that agree on `lhs` and differ on one of `rhs`. Without `rhs`, any
// two rows differ.
struct GroupTest {
    ColumnList lhs;
    ColumnList rhs;
    NullRule nulls = NullRule::kEqual;
};

// Passes the rows whose fingerprint on the columns is listed, or is a multiple of `modulus`.
struct RowFilter {
    ColumnList columns;
    Vec<Fingerprint> fingerprints;
    std::uint64_t modulus = 0;
};

struct SampleRequest {
    StepId step = 0;
    ColumnList columns;
    // The read ends after so many, which are then not all.
    std::size_t max_rows = 0;
    // A row has to pass one of them, if there are any.
    std::span<const RowFilter> filters{};
    // Keeps to the groups that this test finds, and orders them so that the first two rows show it.
    const GroupTest* witnesses_of = nullptr;
    // The filters are not sent to other servers, which may hash values in another way.
    bool hashes_here = false;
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
    // Whether rows that agree on `lhs` are always on one shard. Only failing groups then travel.
    virtual bool has_local_groups(StepId step, Columns lhs, NullRule nulls) = 0;
    // Copies what these columns need to this server's disk, unless that is too much.
    virtual bool bring_here(StepId step, Columns columns) = 0;

    // False if the other methods cannot work on these columns. Otherwise the step gives the same
    // rows from now on. Throws RowError if a row cannot be evaluated.
    virtual bool prepare(StepId step, Columns columns) = 0;

    virtual CodedTable sample(const SampleRequest& request) = 0;
    // Visits all rows, in stretches of about `max_rows` that never part two which agree on
    // `anchor`. It gives up, and returns false, where that takes twice as many.
    virtual bool sorted_pass(const SampleRequest& request, ColumnId anchor,
                             const std::function<void(const CodedTable&)>& visit) = 0;
    // At most `limit` such groups, by the fingerprints of their left sides.
    virtual FoundGroups find_groups(StepId step, const GroupTest& test, std::size_t limit) = 0;
    // For each set of columns, the number of its values. Nothing, if one scan cannot count them
    // all.
    virtual std::optional<std::vector<std::uint64_t>> count_values(
        StepId step, std::span<const ColumnList> sets) = 0;
    // The test has at most one `rhs`.
    virtual Violations count_violations(StepId step, const GroupTest& test) = 0;
    // How many rows would not get their own `rhs`, the only one, from a random row of their group.
    virtual double count_mispredicted(StepId step, const GroupTest& test) = 0;
};

}  // namespace infine
