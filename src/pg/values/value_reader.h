// Turns the codes of a column that has kept its dictionary back into values.
#pragma once

#include "core/coding/dictionary.h"
#include "pg/values/column_type.h"
#include "pg/values/exact_values.h"
#include "pg/values/json.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

// Whether equal values of the type give the same JSON, unlike 1.0 and 1.00, so that a code gives
// back just what each row had.
bool is_read_back_exactly(ColumnType column);

class ValueReader {
  public:
    // For a column that is coded directly.
    ValueReader(ColumnType column, std::shared_ptr<const Dictionary> dictionary);
    // For exact values, which tell their own type.
    explicit ValueReader(std::shared_ptr<const Dictionary> exact_values);

    // As to_jsonb() gives it. A value that jsonb cannot hold gives its text.
    Json json(Code code);
    // As the type prints it. The code is not that of NULL.
    std::string text(Code code);

  private:
    TypedDatum typed_datum(Code code);
    Datum datum(const StoredValue& value) const;

    ColumnType column_;
    // Nothing, for exact values.
    std::optional<Coding> coding_;
    std::shared_ptr<const Dictionary> dictionary_;
    Vec<StoredValue> values_;
};

}  // namespace infine::pg
