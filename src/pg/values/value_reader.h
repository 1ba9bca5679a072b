// A ValueReader turns the codes of a column that has kept its dictionary back into values.
#pragma once

#include "core/coding/dictionary.h"
#include "pg/values/exact_values.h"
#include "pg/values/json.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

// Returns whether equal values of the type give the same JSON, unlike 1.0 and 1.00. A code then
// gives back exactly what each row had.
bool is_read_back_exactly(ColumnType column);

class ValueReader {
  public:
    // This constructor is for a column that is coded directly.
    ValueReader(ColumnType column, std::shared_ptr<const Dictionary> dictionary);
    // This constructor is for exact values, each of which stores its own type.
    explicit ValueReader(std::shared_ptr<const Dictionary> exact_values);

    // Returns the value as to_jsonb() gives it, or its text if jsonb cannot hold the value.
    Json json(Code code);
    // Returns the value as its type prints it. The code must not be that of NULL.
    std::string text(Code code);

  private:
    TypedDatum typed_datum(Code code);
    Datum datum(const StoredValue& value) const;

    ColumnType column_;
    // A reader of exact values has no coding.
    std::optional<Coding> coding_;
    std::shared_ptr<const Dictionary> dictionary_;
    Vec<StoredValue> values_;
};

}  // namespace infine::pg
