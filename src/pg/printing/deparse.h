// From trees to text, by PostgreSQL's own deparser. The text is on one line, and its constants
// read back exactly whatever DateStyle, IntervalStyle and extra_float_digits are.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg/printing/names.h"

namespace infine::pg {

// `alias.name`, or the whole row of `alias` if the name is empty.
struct ColumnName {
    std::string alias;
    std::string name;
};

using ColumnNames = std::map<ColumnId, ColumnName>;

struct Style {
    // Leave out the casts and parentheses that the parser would put back.
    bool is_for_reading = false;
    Qualification qualification = Qualification::kWhereNeeded;
};

// `expression` must be detached, and `names` must have all its columns.
std::string deparse(Node* expression, const ColumnNames& names, Style style);

// An opaque FROM item, with its alias. `entry` must be detached.
std::string deparse_item(const RangeTblEntry* entry, const std::string& alias,
                         const std::vector<std::string>& column_names, Style style);

}  // namespace infine::pg
