// Columns as GROUP BY must see them, to find the same values equal as the core's codes do.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "pg/postgres.h"

namespace infine::pg {

class GroupingKey {
  public:
    explicit GroupingKey(Oid type);

    // The value, or its text if the type has no equality that SQL can use.
    std::string of(const std::string& value) const;
    // The other way.
    std::string value_of(const std::string& key) const;

    bool is_text() const { return is_text_; }
    bool can_be_sorted() const;
    bool can_be_hashed() const;

  private:
    Oid type_;
    bool is_text_;
};

// A bigint hash of the keys, which is the same where they are. A key that cannot be hashed is left
// out, which only makes more rows match.
std::string fingerprint_of(std::span<const GroupingKey> kinds,
                           const std::vector<std::string>& keys);

// Neither is fooled by a composite whose fields are all NULL.
std::string is_not_null(const std::string& value);
// IS NOT DISTINCT FROM, in a form that a join can hash or merge on.
std::string are_same(const std::string& key, const std::string& other_key);

}  // namespace infine::pg
