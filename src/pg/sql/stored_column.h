// The type under which a table stores a column of a query's result.
#pragma once

#include <string>

#include "pg/values/column_type.h"

namespace infine::pg {

class StoredColumn {
  public:
    // It keeps the column's type and collation, if a lasting table of the caller's can have them.
    explicit StoredColumn(ColumnType source);

    ColumnType source() const { return source_; }
    ColumnType type() const { return stored_; }
    // False if it may tell apart some values that the query's column finds equal.
    bool keeps_equality() const;

    // Whether a domain in the type has constraints. A query can return values that break them, as
    // where an outer join pads the column, and a dump of such values cannot be restored.
    bool has_constraints() const;
    // Takes the next laxer type: a domain's base, an array of its elements' base, or else text.
    void relax();

    // These are SQL, and mean the same under any search_path.
    std::string type_name() const;
    std::string declaration() const;
    // The query's value, ready to be inserted.
    std::string converted(const std::string& value) const;
    // The query's value, with the stored type's equality.
    std::string as_stored(const std::string& value) const;
    // For a stored value: what to sort by, so that equal values are peers.
    std::string sort_key(const std::string& value) const;
    std::string null_test(const std::string& value, bool is_null) const;

  private:
    void store_as(Oid type, int32 typmod);
    void store_as_text();

    ColumnType source_;
    ColumnType stored_;
    bool is_printed_ = false;
};

// What the value's output function gives, which a cast to text need not. NULL stays NULL.
std::string printed_sql(const std::string& value);

}  // namespace infine::pg
