#pragma once

#include <cassert>
#include <string_view>

#include "core/runtime/errors.h"
#include "core/runtime/memory.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

inline varlena* as_varlena(Datum value) {
    return reinterpret_cast<varlena*>(DatumGetPointer(value));
}

inline bool is_toasted(Datum value) {
    return VARATT_IS_EXTERNAL(as_varlena(value)) || VARATT_IS_COMPRESSED(as_varlena(value));
}

// Returns the bytes after the header. The value must not be toasted.
inline std::string_view content_of(Datum value) {
    assert(!is_toasted(value));
    return {VARDATA_ANY(as_varlena(value)), VARSIZE_ANY_EXHDR(as_varlena(value))};
}

// Returns the value with a plain header, copied to the current context if need be. The call may
// raise an error.
inline Datum detoasted(Datum value) {
    if (is_toasted(value) && toast_raw_datum_size(value) > memory_available()) {
        throw LimitExceeded(Limit::kMemory);
    }
    return PointerGetDatum(pg_detoast_datum(as_varlena(value)));
}

}  // namespace infine::pg
