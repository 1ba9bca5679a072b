#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>

#include "core/coding/value_batch.h"
#include "pg/backend/postgres.h"
#include "pg/values/numbering.h"
#include "pg/values/record_shape.h"

namespace infine::pg {

// Writes values that have no direct coding: as a number if they have an equality, else as text.
class GenericWriter {
  public:
    // It keeps caches in the current memory context.
    GenericWriter(Oid type, Oid collation);

    // Returns the size of the text, if any. It may raise an error, and leave garbage in the
    // current context.
    std::size_t write(Datum value, ValueBatch& batch, std::size_t row);

  private:
    struct Shaped {
        Word index;
        std::unique_ptr<Numbering> numbering;
    };

    const Shaped& numbering_for_shape();
    // Nothing, for a value that is compared as text.
    std::optional<Word> word_of(Datum value);

    Oid type_;
    MemoryContext context_;
    bool is_varlena_ = false;
    FmgrInfo output_{};
    std::unique_ptr<Numbering> numbering_;
    // For anonymous records. The current one is a member because an error would skip a destructor.
    RecordShape shape_;
    std::map<RecordShape, Shaped> by_shape_;
};

}  // namespace infine::pg
