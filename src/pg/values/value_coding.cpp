#include "pg/values/value_coding.h"

#include <algorithm>
#include <array>

#include <bit>
#include <charconv>
#include <cmath>

#include "pg/backend/fence.h"
#include "pg/values/numeric.h"

namespace infine::pg {
namespace {

// A MixedEquality is a built-in equality between two types, with each type's own equality.
struct MixedEquality {
    Oid function;
    Oid left;
    Oid right;

    bool operator==(const MixedEquality&) const = default;
};

constexpr auto kMixedEqualities = std::to_array<MixedEquality>({
    {F_INT24EQ, F_INT2EQ, F_INT4EQ},
    {F_INT28EQ, F_INT2EQ, F_INT8EQ},
    {F_INT42EQ, F_INT4EQ, F_INT2EQ},
    {F_INT48EQ, F_INT4EQ, F_INT8EQ},
    {F_INT82EQ, F_INT8EQ, F_INT2EQ},
    {F_INT84EQ, F_INT8EQ, F_INT4EQ},
    {F_FLOAT48EQ, F_FLOAT4EQ, F_FLOAT8EQ},
    {F_FLOAT84EQ, F_FLOAT8EQ, F_FLOAT4EQ},
    {F_NAMEEQTEXT, F_NAMEEQ, F_TEXTEQ},
    {F_TEXTEQNAME, F_TEXTEQ, F_NAMEEQ},
});

// Returns the function behind the type's default equality. Choosing a coding by this function
// covers domains, varchar and regclass, and leaves out any type with an equality of its own.
Oid equality_function(Oid type) {
    return guarded([&] {
        const Oid equality = lookup_type_cache(getBaseType(type), TYPECACHE_EQ_OPR)->eq_opr;
        return OidIsValid(equality) ? get_opcode(equality) : InvalidOid;
    });
}

bool compares_bytes(Oid collation) {
    return !OidIsValid(collation) ||
           guarded([&] { return get_collation_isdeterministic(collation); });
}

Coding coding_for(Oid equality) {
    switch (equality) {
        case F_BOOLEQ:
            return Coding::kBool;
        case F_CHAREQ:
            return Coding::kChar;
        case F_INT2EQ:
            return Coding::kInt16;
        case F_INT4EQ:
        case F_DATE_EQ:
            return Coding::kInt32;
        case F_INT8EQ:
        case F_CASH_EQ:
        case F_TIME_EQ:
        case F_TIMESTAMP_EQ:
        case F_TIMESTAMPTZ_EQ:
            return Coding::kInt64;
        case F_OIDEQ:
        case F_ENUM_EQ:
            return Coding::kOid;
        case F_FLOAT4EQ:
            return Coding::kFloat4;
        case F_FLOAT8EQ:
            return Coding::kFloat8;
        case F_UUID_EQ:
            return Coding::kUuid;
        case F_NAMEEQ:
            return Coding::kName;
        case F_TEXTEQ:
        case F_BYTEAEQ:
            return Coding::kBytes;
        case F_BPCHAREQ:
            return Coding::kPaddedText;
        case F_NUMERIC_EQ:
            return Coding::kNumeric;
        default:
            return Coding::kGeneric;
    }
}

}  // namespace

Coding coding_of(Oid type, Oid collation) {
    return compares_bytes(collation) ? coding_for(equality_function(type)) : Coding::kGeneric;
}

NumberReader number_reader_of(Oid type) {
    switch (guarded([&] { return getBaseType(type); })) {
        case INT2OID:
        case INT4OID:
        case INT8OID:
        case DATEOID:
            return [](Word word, std::string_view) { return double(static_cast<int64>(word)); };
        case TIMESTAMPOID:
        case TIMESTAMPTZOID:
            return [](Word word, std::string_view) {
                return double(static_cast<int64>(word)) / USECS_PER_DAY;
            };
        case FLOAT4OID:
        case FLOAT8OID:
            return [](Word word, std::string_view) { return std::bit_cast<double>(word); };
        case NUMERICOID:
            return [](Word word, std::string_view bytes) {
                const std::string text = numeric_text({word, bytes});
                double number = NAN;
                std::from_chars(text.data(), text.data() + text.size(), number);
                return number;
            };
        default:
            return nullptr;
    }
}

TypeCategory category_of(Oid type, Oid collation) {
    const Oid base = guarded([&] { return getBaseType(type); });
    switch (coding_of(type, collation)) {
        case Coding::kInt16:
        case Coding::kInt32:
        case Coding::kInt64:
        case Coding::kOid:
            switch (guarded([&] { return ::TypeCategory(base); })) {
                case TYPCATEGORY_DATETIME:
                    return TypeCategory::kTime;
                case TYPCATEGORY_NUMERIC:
                    return base == MONEYOID ? TypeCategory::kDecimal : TypeCategory::kInteger;
                default:
                    return TypeCategory::kOther;
            }
        case Coding::kFloat4:
        case Coding::kFloat8:
        case Coding::kNumeric:
            return TypeCategory::kDecimal;
        case Coding::kUuid:
            return TypeCategory::kUuid;
        case Coding::kName:
        case Coding::kBytes:
        case Coding::kPaddedText:
            return TypeCategory::kText;
        default:
            return TypeCategory::kOther;
    }
}

bool codes_decide_equality(Oid opno, Oid left_type, Oid right_type, Oid left_collation,
                           Oid right_collation, Oid input_collation) {
    if (coding_of(left_type, left_collation) == Coding::kGeneric ||
        coding_of(right_type, right_collation) == Coding::kGeneric ||
        !compares_bytes(input_collation)) {
        return false;
    }
    // Text columns whose collations conflict cannot be compared: PostgreSQL must raise the error.
    if (OidIsValid(left_collation) && !OidIsValid(input_collation)) {
        return false;
    }
    const MixedEquality asked{guarded([&] { return get_opcode(opno); }),
                              equality_function(left_type), equality_function(right_type)};
    return (asked.function == asked.left && asked.function == asked.right) ||
           std::ranges::find(kMixedEqualities, asked) != kMixedEqualities.end();
}

}  // namespace infine::pg
