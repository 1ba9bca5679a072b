#include "pg/values/value_reader.h"

#include <bit>

#include "pg/backend/error_causes.h"
#include "pg/backend/scratch_memory.h"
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

const StoredValue& ValueReader::stored(Code code) {
    if (values_.empty()) {
        values_ = dictionary_->values();
    }
    return values_.at(code);
}

Datum ValueReader::datum(const StoredValue& value) const {
    switch (coding_) {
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
            return parsed(column_, value.text().substr(sizeof(Word)));
        default:
            return Int64GetDatum(static_cast<int64>(value.word));
    }
}

Json ValueReader::json(Code code) {
    if (code == kNullCode) {
        return {};
    }
    const ScratchMemory scratch;
    if (coding_ != Coding::kGeneric && column_.type < FirstNormalObjectId) {
        return converted(datum(stored(code)), column_.type);
    }
    // A user's type runs a user's code, and an anonymous record cannot be read at all.
    Json result;
    try {
        in_read_only_subtransaction([&] { result = converted(datum(stored(code)), column_.type); });
    } catch (const PgError& error) {
        if (cause_of(*error.data(), Stage::kRunning) == ErrorCause::kSurroundings) {
            throw;
        }
        result = converted(text_datum(text(code)), TEXTOID);
    }
    return result;
}

std::string ValueReader::text(Code code) {
    if (coding_ == Coding::kGeneric) {
        return stored(code).text().substr(sizeof(Word));
    }
    const ScratchMemory scratch;
    const Datum value = datum(stored(code));
    return guarded([&] {
        Oid function = InvalidOid;
        bool is_varlena = false;
        getTypeOutputInfo(column_.type, &function, &is_varlena);
        return OidOutputFunctionCall(function, value);
    });
}

}  // namespace infine::pg
