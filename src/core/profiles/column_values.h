// The values behind a column's codes, as far as the core can read them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/coding/dictionary.h"
#include "core/model/plan.h"
#include "core/partitions/rows.h"

namespace infine {

// Returns the number of rows of each code.
Rows count_codes_of(const CodedColumn& column);

// Returns the column with NULL in the place of each code for which `is_dropped` is set.
ColumnPtr with_nulls_for(const ColumnPtr& column, const Vec<bool>& is_dropped);

// No function takes the code of NULL. Without a dictionary, the column has no texts or numbers.
class ColumnValues {
  public:
    ColumnValues(const CodedColumn& column, const Output& output);
    ColumnValues(ColumnValues&&) = default;

    bool has_texts() const { return !values_.empty() && output_.category == TypeCategory::kText; }
    bool is_utf8() const { return output_.is_utf8; }
    std::string_view text(Code code) const { return values_[code].bytes; }
    // Returns a text, an integer's digits, or else nothing.
    std::string spelling(Code code) const;
    // These two read a value of such a type, or a text that is written as one.
    std::optional<double> number(Code code) const;
    std::optional<double> day(Code code) const;
    // The hash depends on the value and not on its code. It is 0 for a type that is not read.
    std::uint64_t hash(Code code) const;

  private:
    const Output& output_;
    std::shared_ptr<const Dictionary> dictionary_;
    Vec<StoredValue> values_;
};

}  // namespace infine
