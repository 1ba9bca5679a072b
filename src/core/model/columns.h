// Short lists of columns.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/model/plan.h"

namespace infine {

using Columns = std::span<const ColumnId>;
using ColumnList = std::vector<ColumnId>;

inline constexpr ColumnId kNoColumn = UINT32_MAX;
// As a right side, it asks whether the left side is a key.
inline constexpr ColumnId kWholeRow = kNoColumn;

inline bool contains(Columns columns, ColumnId column) {
    return std::ranges::find(columns, column) != columns.end();
}

inline bool contains_all(Columns columns, Columns wanted) {
    return std::ranges::all_of(wanted, [&](ColumnId column) { return contains(columns, column); });
}

inline void add_once(ColumnList& list, ColumnId column) {
    if (!contains(list, column)) {
        list.push_back(column);
    }
}

inline void add_each_once(ColumnList& list, Columns columns) {
    for (const ColumnId column : columns) {
        add_once(list, column);
    }
}

}  // namespace infine
