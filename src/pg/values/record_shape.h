// Whether an anonymous record has an equality shows only in its value, which names its fields.
#pragma once

#include <vector>

#include "pg/backend/postgres.h"

namespace infine::pg {

// The types and collations of a record's fields, nested ones too. PostgreSQL can compare records
// of one shape, and those of different shapes are never equal.
using RecordShape = std::vector<Oid>;

// Whether it is record or record[].
bool is_anonymous_record(Oid type);

// Appends the shape of a value of such a type. False if a field cannot be compared.
// It may raise an error, and leave garbage in the current context.
bool append_shape(Datum value, Oid type, RecordShape& shape);

}  // namespace infine::pg
