// Which values are coded directly, and which comparisons their codes can stand in for.
#pragma once

#include <cstdint>

#include "core/model/plan.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// How a datum becomes a word or bytes that are the same exactly when GROUP BY finds values equal.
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
    kGeneric,  // By the type's own functions.
};

Coding coding_of(Oid type, Oid collation);

TypeCategory category_of(Oid type, Oid collation);

// Whether match_codes() on the dictionaries of two columns gives exactly the operator's answer.
// The types and collations are the columns' own, below any relabelling.
bool codes_decide_equality(Oid opno, Oid left_type, Oid right_type, Oid left_collation,
                           Oid right_collation, Oid input_collation);

}  // namespace infine::pg
