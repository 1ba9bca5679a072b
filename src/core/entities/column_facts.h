// What a column's values say of it, whatever their order.
#pragma once

#include "core/profiles/column_values.h"

namespace infine {

// The costs of columns that the data or the query vouches for. Those that only look the part cost
// more.
inline constexpr int kEntityKeyCost = 100;
inline constexpr int kSourceKeyCost = 105;
// The best of those.
inline constexpr int kSerialCost = 125;

struct ColumnFacts {
    // NULL counts as one.
    std::uint64_t values = 0;
    // Of rows with the same value.
    std::uint64_t pairs = 0;
    std::uint64_t rows_of_commonest = 0;
    bool has_nulls = false;
    // The less it looks like an identifier, the more.
    int cost = 0;
    // Of its different values, in bytes.
    std::size_t mean_length = 0;
};

// Without a dictionary, only the sort tells how the values look. The column has that share of all
// rows.
ColumnFacts facts_of(const CodedColumn& column, TypeCategory sort, double sampled_share);

}  // namespace infine
