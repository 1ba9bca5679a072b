#include "pg/values/value_reader.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <stdexcept>

#include "pg/backend/error_causes.h"
#include "pg/backend/memory_scope.h"
#include "pg/backend/subtransaction.h"
#include "pg/values/name_datums.h"
#include "pg/values/numeric.h"

namespace infine::pg {
namespace {

ColumnType without_domains(ColumnType column) {
    column.type = guarded([&] { return getBaseTypeAndTypmod(column.type, &column.typmod); });
    return column;
}

Datum parsed(ColumnType column, const std::string& text) {
    return guarded([&] {
        Oid function = InvalidOid;
        Oid parameter = InvalidOid;
        getTypeInputInfo(column.type, &function, &parameter);
        return OidInputFunctionCall(function, pstrdup(text.c_str()), parameter, column.typmod);
    });
}

std::string printed(TypedDatum typed) {
    return guarded([&] {
        Oid function = InvalidOid;
        bool is_varlena = false;
        getTypeOutputInfo(typed.type, &function, &is_varlena);
        return OidOutputFunctionCall(function, typed.value);
    });
}

Json converted(Datum value, Oid type) {
    return Json(guarded([&] {
        // to_jsonb() finds its argument's type in the expression that calls it.
        FmgrInfo function;
        fmgr_info(F_TO_JSONB, &function);
        List* arguments = lappend(NIL, makeNullConst(type, -1, InvalidOid));
        fmgr_info_set_expr(
            reinterpret_cast<Node*>(makeFuncExpr(F_TO_JSONB, JSONBOID, arguments, InvalidOid,
                                                 InvalidOid, COERCE_EXPLICIT_CALL)),
            &function);
        return FunctionCall1(&function, value);
    }));
}

// Bounds such as those of [0:1]={a,b} count in an array's equality, but JSON would lose them.
bool has_unusual_bounds(TypedDatum typed) {
    return guarded([&] {
        if (typed.type == INT2VECTOROID || typed.type == OIDVECTOROID ||
            !type_is_array(typed.type)) {
            return false;
        }
        const ArrayType* array = DatumGetArrayTypeP(typed.value);
        return std::any_of(ARR_LBOUND(array), ARR_LBOUND(array) + ARR_NDIM(array),
                           [](int bound) { return bound != 1; });
    });
}

}  // namespace

bool is_read_back_exactly(ColumnType column) {
    const Coding coding = coding_of(column.type, column.collation);
    const ColumnType base = without_domains(column);
    if (coding == Coding::kNumeric || coding == Coding::kPaddedText) {
        return base.typmod >= 0;
    }
    return coding != Coding::kGeneric && base.type < FirstNormalObjectId;
}

ValueReader::ValueReader(ColumnType column, std::shared_ptr<const Dictionary> dictionary)
    : column_(without_domains(column)),
      coding_(coding_of(column.type, column.collation)),
      dictionary_(std::move(dictionary)) {}

ValueReader::ValueReader(std::shared_ptr<const Dictionary> exact_values)
    : dictionary_(std::move(exact_values)) {}

TypedDatum ValueReader::typed_datum(Code code) {
    if (values_.empty()) {
        values_ = dictionary_->values();
    }
    const StoredValue& value = values_.at(code);
    return coding_ ? TypedDatum{datum(value), column_.type} : exact_datum(value);
}

Datum ValueReader::datum(const StoredValue& value) const {
    switch (coding_.value_or(Coding::kGeneric)) {
        case Coding::kFloat4:
            return Float4GetDatum(static_cast<float>(std::bit_cast<double>(value.word)));
        case Coding::kFloat8:
            return Float8GetDatum(std::bit_cast<double>(value.word));
        case Coding::kUuid:
            return PointerGetDatum(value.bytes.data());
        case Coding::kBytes:
            return text_datum(value.text());
        case Coding::kName:
        case Coding::kPaddedText:
            return parsed(column_, value.text());
        case Coding::kNumeric:
            return parsed(column_, numeric_text(value));
        case Coding::kGeneric:
            throw std::logic_error("the exact values of a column were not kept");
        default:
            return Int64GetDatum(static_cast<int64>(value.word));
    }
}

Json ValueReader::json(Code code) {
    if (code == kNullCode) {
        return {};
    }
    const ScratchMemory scratch;
    if (coding_ && column_.type < FirstNormalObjectId) {
        return converted(typed_datum(code).value, column_.type);
    }
    // The conversion may fail: a user's type runs a user's code, and not all json fits in jsonb.
    Json result;
    try {
        in_read_only_subtransaction([&] {
            const TypedDatum typed = typed_datum(code);
            result = has_unusual_bounds(typed) ? converted(text_datum(printed(typed)), TEXTOID)
                                               : converted(typed.value, typed.type);
        });
    } catch (const PgError& error) {
        if (cause_of(*error.data(), Stage::kRunning) == ErrorCause::kEnvironment) {
            throw;
        }
        result = converted(text_datum(text(code)), TEXTOID);
    }
    return result;
}

std::string ValueReader::text(Code code) {
    assert(code != kNullCode);
    const ScratchMemory scratch;
    return printed(typed_datum(code));
}

}  // namespace infine::pg
