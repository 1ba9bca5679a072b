// Numbers for the values of any type, by the type's own functions. Equal values get the same one.
#pragma once

#include <cstdint>
#include <memory>

#include "pg/backend/postgres.h"

namespace infine::pg {

class Numbering {
  public:
    virtual ~Numbering() = default;

    // `value` is not toasted. It may raise an error, and leave garbage in the current context.
    virtual std::uint32_t number_of(Datum value) = 0;
};

// By hash if the type has one, and else by sort order. Null if it has no equality.
// The type's functions keep their caches in `context`.
std::unique_ptr<Numbering> make_numbering(Oid type, Oid collation, MemoryContext context);

// True of name, whose equality does follow the collation. Call it inside guarded().
bool hash_ignores_collation(Oid base_type);

}  // namespace infine::pg
