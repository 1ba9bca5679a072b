#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "core/coding/value_batch.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// A Numbering gives equal values the same number, using the functions of the values' own type.
class Numbering {
  public:
    virtual ~Numbering() = default;

    // `value` must not be toasted. The call may raise an error, and leak in the current context.
    virtual std::uint32_t number_of(Datum value) = 0;
};

// The hash of type name ignores the collation, though its equality does not. This function
// recognizes name and arrays of name. Call it inside guarded().
bool hash_ignores_collation(Oid base_type);

// A shape lists the types and collations of a record's fields, nested ones too. PostgreSQL can
// compare records of one shape, and records of different shapes are never equal.
using RecordShape = std::vector<Oid>;

// A GenericWriter writes the values of a type that has no direct Coding. A value becomes a number
// if its type has an equality, and its output text otherwise.
class GenericWriter {
  public:
    // The writer keeps the caches of the type's functions in the current memory context.
    GenericWriter(Oid type, Oid collation);

    // Returns the size of the text written, or 0 for a number. The call may raise an error, and
    // leak in the current context.
    std::size_t write(Datum value, ValueBatch& batch, std::size_t row);

  private:
    struct ShapeNumbering {
        Word index;
        std::unique_ptr<Numbering> numbering;
    };

    const ShapeNumbering& numbering_for_shape();
    // Returns nothing for a value that is compared as text.
    std::optional<Word> word_of(Datum value);

    Oid type_;
    MemoryContext context_;
    bool is_varlena_ = false;
    FmgrInfo output_{};
    std::unique_ptr<Numbering> numbering_;
    // Each shape of anonymous record has a numbering of its own. The current shape is a member
    // because an error would skip the destructor of a local variable.
    RecordShape shape_;
    std::map<RecordShape, ShapeNumbering> by_shape_;
};

}  // namespace infine::pg
