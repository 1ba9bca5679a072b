#pragma once

#include <cstddef>

#include "pg/backend/postgres.h"

namespace infine::pg {

// A RowBlock holds up to kMaxRows rows of datums, stored by column.
struct RowBlock {
    static constexpr std::size_t kMaxRows = 64;

    struct Column {
        Datum values[kMaxRows];
        bool nulls[kMaxRows];
    };

    const Column* columns = nullptr;
    std::size_t rows = 0;
    // If this flag is false, no value is toasted, and all values together fit in a page.
    bool may_be_large = false;
};

}  // namespace infine::pg
