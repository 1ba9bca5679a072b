// The rows of one source table, each once however often the result repeats it.
#pragma once

#include <memory>

#include "core/entities/profiled_table.h"
#include "core/suspects/evidence.h"

namespace infine {

// How much a value is doubted before any vote. An obvious error takes no part in choosing rules.
enum class Oddness : std::uint8_t { kOrdinary, kOdd, kObviousError };

struct ValueEvidence {
    Code code = kNullCode;
    bool is_obvious = false;
    // The cells of the column that have the same symptom, where that is counted.
    double alike = 1;
    Evidence evidence;
};

struct SourceColumn {
    Position position;
    // A column of another table can serve as a key, but is judged on that table's rows.
    bool is_own;
    const ColumnProfile& profile;
    ColumnValues values;
    ColumnPtr codes{};
    // These two are indexed by code.
    Rows counts{};
    Vec<Oddness> oddness{};
    // The symptoms of its values. A value may have several.
    Vec<ValueEvidence> value_evidence{};
    // These two are indexed by row, and say what the votes so far have made of each cell.
    Vec<bool> is_confirmed{};
    Vec<bool> is_outvoted{};
    // Whether the cell identifies a thing that has only this row, and is like no other.
    Vec<bool> is_of_lone_entity{};
    // The number of cells that are obvious errors.
    double obvious_errors = 0;
};

struct SourceRows {
    std::size_t size() const { return result_rows.size(); }

    // For each row, the first row of the result that shows it. The rows are sorted by a hash of
    // their values, so that nothing computed from them depends on the order in which they were
    // read.
    Rows result_rows;
    // For each row, the number of rows of the result that show it.
    Rows repeats;
    // The columns of the result that have one value for each row.
    std::vector<SourceColumn> columns;
};

// `identity` has a code for each row of the source, and NULL where an outer join has padded it.
SourceRows gather_source_rows(const ProfiledTable& table, const CodedColumn& identity,
                              Positions own);

}  // namespace infine
