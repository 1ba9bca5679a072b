// Turns the codes of a column that has kept its dictionary back into values.
#pragma once

#include "core/coding/dictionary.h"
#include "pg/values/column_type.h"
#include "pg/values/json.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

// Whether equal values of the type look the same, unlike 1.0 and 1.00, so that a code gives back
// just what each row had.
bool is_read_back_exactly(ColumnType column);

class ValueReader {
  public:
    ValueReader(ColumnType column, std::shared_ptr<const Dictionary> dictionary);

    // As to_jsonb() gives it. A value that jsonb cannot hold gives its text.
    Json json(Code code);
    // As the type prints it. The code is not that of NULL.
    std::string text(Code code);

  private:
    const StoredValue& stored(Code code);
    Datum datum(const StoredValue& value) const;

    ColumnType column_;
    Coding coding_;
    std::shared_ptr<const Dictionary> dictionary_;
    Vec<StoredValue> values_;
};

}  // namespace infine::pg
