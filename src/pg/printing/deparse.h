// These functions print trees with PostgreSQL's own deparser. The text is on one line, and its
// constants read back exactly whatever DateStyle, IntervalStyle and extra_float_digits are.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg/backend/postgres.h"
#include "pg/printing/names.h"
#include "pg/trees/nodes.h"

namespace infine::pg {

// A type is hidden if the caller lacks USAGE on its schema. The caller may use a column of that
// type, but cannot name the type. Call it inside guarded().
bool is_hidden_type(Oid type);

// Returns a copy in which the merged columns of a join without an alias are written out, as in
// COALESCE(l.k, r.k). The deparser would print their bare names, which a nearer table could
// capture.
Node* with_merged_columns_written_out(Node* root);

// A ColumnName prints as `alias.name`, or as the whole row of `alias` if the name is empty.
struct ColumnName {
    std::string alias;
    std::string name;
};

using ColumnNames = std::map<ColumnId, ColumnName>;

struct Style {
    // Text for people to read leaves out the casts and parentheses that the parser would put back.
    bool is_for_reading = false;
    Qualification qualification = Qualification::kWhereNeeded;
};

// `expression` must be detached, and `names` must have all its columns.
std::string deparse(Node* expression, const ColumnNames& names, Style style);

// Prints an opaque FROM item with its alias. `entry` must be detached.
std::string deparse_item(const RangeTblEntry* entry, const std::string& alias,
                         const std::vector<std::string>& column_names, Style style);

}  // namespace infine::pg
