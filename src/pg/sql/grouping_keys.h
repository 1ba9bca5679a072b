// Columns as GROUP BY must see them, to find the same values equal as the core's codes do.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "pg/values/column_type.h"

namespace infine::pg {

class GroupingKey {
  public:
    explicit GroupingKey(ColumnType column);

    // The value, in a form whose equality and hash SQL can use.
    std::string of(const std::string& value) const;
    // The other way.
    std::string value_of(const std::string& key) const;
    // IS NOT DISTINCT FROM, in a form that a join can hash or merge on.
    std::string are_same(const std::string& key, const std::string& other_key) const;

    bool is_the_value() const { return form_ == Form::kValue; }
    bool can_be_sorted() const;
    bool can_be_hashed() const;

  private:
    enum class Form : std::uint8_t { kValue, kCollated, kText, kTextArray, kPrinted };

    static Form form_of(Oid base_type, Oid collation);
    bool is_text() const { return form_ == Form::kText || form_ == Form::kPrinted; }

    Oid type_;
    Form form_;
};

// A bigint hash of the keys, which is the same where they are. A key that cannot be hashed is left
// out, which only makes more rows match.
std::string fingerprint_of(std::span<const GroupingKey> kinds,
                           const std::vector<std::string>& keys);

// The same value, as no plain column. The planner drops from GROUP BY the plain columns that a
// primary key among them determines, though an old snapshot can see a key twice. So at most one
// column of a GROUP BY stays plain. Unlike COALESCE, postgres_fdw can send this to a shard.
std::string as_grouped(const std::string& value);

// It is not fooled by a composite whose fields are all NULL.
std::string is_not_null(const std::string& value);

}  // namespace infine::pg
