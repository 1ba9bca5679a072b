// A StoredColumn is the type and collation under which a table stores a column of a query's result.
#pragma once

#include <string>

#include "pg/values/value_coding.h"

namespace infine::pg {

class StoredColumn {
  public:
    // Keeps the source's type and collation if a permanent table of the caller's can have them.
    explicit StoredColumn(ColumnType source);

    ColumnType source() const { return source_; }
    ColumnType type() const { return stored_; }
    // Returns false if the stored type may tell apart values that the query's column finds equal.
    bool keeps_equality() const;

    // Tells whether a domain in the type has constraints. A query can return values that break
    // them, as where an outer join pads the column, and a dump of such values cannot be restored.
    bool has_constraints() const;
    // Moves to a less constrained type: a domain's base type, an array of its elements' base type,
    // or else text.
    void relax();

    // The next two functions return SQL that means the same under any search_path.
    std::string type_name() const;
    std::string declaration() const;
    // Converts a value of the query's column so that it can be inserted.
    std::string converted(const std::string& value) const;
    // Converts a value of the query's column so that it compares as the stored type and collation
    // do.
    std::string as_stored(const std::string& value) const;
    // Returns the ORDER BY expression under which equal stored values are peers.
    std::string sort_key(const std::string& value) const;
    std::string null_test(const std::string& value, bool is_null) const;

  private:
    void store_as(Oid type, int32 typmod);
    void store_as_text();

    ColumnType source_;
    ColumnType stored_;
    bool is_printed_ = false;
};

// Returns SQL for the text from the type's output function, which a cast to text need not give.
// NULL stays NULL.
std::string printed_sql(const std::string& value);

}  // namespace infine::pg
