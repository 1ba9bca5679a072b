#pragma once

#include <type_traits>

#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/values/name_datums.h"

// Exports `name` for CREATE FUNCTION. `body` takes the FunctionCallInfo. It returns a string, an
// int64 or a bool, or nothing if it fills ResultRows.
#define INFINE_SQL_FUNCTION(name, body)                  \
    _Pragma("GCC visibility push(default)") extern "C" { \
        PG_FUNCTION_INFO_V1(name);                       \
        Datum name(PG_FUNCTION_ARGS) {                   \
            return run_fenced(as_datum<body>, fcinfo);   \
        }                                                \
    }                                                    \
    _Pragma("GCC visibility pop")

namespace infine::pg {

template <auto kBody>
Datum as_datum(FunctionCallInfo fcinfo) {
    using Value = decltype(kBody(fcinfo));
    if constexpr (std::is_void_v<Value>) {
        kBody(fcinfo);
        return 0;
    } else {
        MemoryContext caller = MemoryContextGetParent(CurrentMemoryContext);
        const Value value = kBody(fcinfo);
        const MemoryScope scope(caller);
        if constexpr (std::is_same_v<Value, std::string>) {
            return text_datum(value);
        } else {
            return std::is_same_v<Value, bool> ? BoolGetDatum(value)
                                               : guarded([&] { return Int64GetDatum(value); });
        }
    }
}

}  // namespace infine::pg
