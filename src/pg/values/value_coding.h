// This file decides which types are coded directly, and which comparisons their codes can answer.
#pragma once

#include <cstdint>

#include "core/model/plan.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

struct ColumnType {
    Oid type = InvalidOid;
    Oid collation = InvalidOid;
    int32 typmod = -1;
};

// A Coding turns datums into words or bytes that match exactly when GROUP BY finds them equal.
enum class Coding : std::uint8_t {
    kBool,
    kChar,
    kInt16,
    kInt32,
    kInt64,
    kOid,
    kFloat4,
    kFloat8,
    kUuid,
    kName,
    kBytes,
    kPaddedText,
    kNumeric,
    kGeneric,  // GenericWriter calls the type's own functions.
};

Coding coding_of(Oid type, Oid collation);

TypeCategory category_of(Oid type, Oid collation);

// Returns the function for Output::to_number, which calls nothing of PostgreSQL.
using NumberReader = decltype(Output::to_number);
NumberReader number_reader_of(Oid type);

// Returns whether match_codes() on the dictionaries of two columns gives exactly the operator's
// answer. The types and collations are the columns' own, below any RelabelType.
bool codes_decide_equality(Oid opno, Oid left_type, Oid right_type, Oid left_collation,
                           Oid right_collation, Oid input_collation);

}  // namespace infine::pg
