#pragma once

#include <cstddef>

#include "pg/backend/postgres.h"

namespace infine::pg {

// A few rows of datums, stored by column.
struct RowBlock {
    static constexpr std::size_t kMaxRows = 64;

    struct Column {
        Datum values[kMaxRows];
        bool nulls[kMaxRows];
    };

    const Column* columns = nullptr;
    std::size_t rows = 0;
    // If not, no value is toasted, and all of them together fit in a page.
    bool may_be_large = false;
};

}  // namespace infine::pg
