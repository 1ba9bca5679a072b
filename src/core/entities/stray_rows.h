// Finds the rows that hold no data: blank rows, and rows that repeat the column names. Loading a
// spreadsheet or several CSV files leaves them behind, and two of them are enough to break a key.
#pragma once

#include "core/entities/profiled_table.h"

namespace infine {

struct StrayRows {
    std::uint64_t blank = 0;
    std::uint64_t headers = 0;
    // The other rows, or null if no row is stray.
    RowRelationPtr others{};
};

// The column names in header rows become placeholders of the table, so that they form no group.
StrayRows find_stray_rows(ProfiledTable& table);

}  // namespace infine
