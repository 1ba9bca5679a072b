// A GroupingKey wraps a column so that GROUP BY finds the same values equal as the core's
// dictionary codes do.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "pg/values/value_coding.h"

namespace infine::pg {

class GroupingKey {
  public:
    explicit GroupingKey(ColumnType column);

    // Returns the value in a form that SQL can compare and hash.
    std::string of(const std::string& value) const;
    // Converts a key from of() back to the column's type, where that shows differently in JSON.
    std::string value_of(const std::string& key) const;
    // Returns the equivalent of IS NOT DISTINCT FROM in a form that a join can hash or merge on.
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

// Returns SQL for a bigint hash that is equal wherever the keys are equal. A key that cannot be
// hashed is left out, which only makes more rows match.
std::string fingerprint_of(std::span<const GroupingKey> kinds,
                           const std::vector<std::string>& keys);

// Wraps a column in an expression of the same value. The planner drops from GROUP BY the plain
// columns that a primary key among them determines, though an old snapshot can see a key twice. So
// at most one column of a GROUP BY stays plain. postgres_fdw can send this CASE to a shard, but not
// a COALESCE.
std::string as_grouped(const std::string& value);

// Unlike IS NOT NULL, this test is true of a composite value that has NULL fields.
std::string is_not_null(const std::string& value);

}  // namespace infine::pg
