// Values that stand for "not known": words such as 'N/A', and numbers or dates such as -999.
#pragma once

#include "core/profiles/column_values.h"

namespace infine {

struct Placeholder {
    // Whether nothing in its column suggests that it is an ordinary value.
    bool is_certain = false;
    Code code = kNullCode;
    // A sentinel is a number or a date, and any other placeholder is a word.
    bool is_sentinel = false;
    // Of a word: whether it has no other meaning, as 'none' and 'NA' have.
    bool is_unambiguous = false;
    // Of a word: the share of the other rows that have its pattern, as 'US' has that of 'NA'.
    double share_alike = 0;
    // Of a sentinel: the rows with ordinary values near it or beyond it, and the number of values
    // that the range of those could hold.
    std::uint64_t neighbours = 0;
    double room = 1;
};

// `counts` has the number of rows of each code.
std::vector<Placeholder> find_placeholders(const ColumnValues& values, const Rows& counts);

}  // namespace infine
