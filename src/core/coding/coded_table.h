#pragma once

#include <memory>
#include <vector>

#include "core/coding/codes.h"
#include "core/runtime/interrupts.h"

namespace infine {

inline constexpr std::size_t kMaxRowsPerStep = 2'000'000'000;

class Dictionary;

// For each code of `from`, the code of the same value in `to`, or kNoCode. NULL maps to NULL.
Vec<Code> match_codes(const Dictionary& from, const Dictionary& to);

struct CodedColumn {
    Codes codes;
    // Values are numbered from 1 as they first appear, so this is their count plus one for NULL.
    Code code_limit = 1;
    bool has_nulls = false;
    // Kept only where the request asked for it.
    std::shared_ptr<const Dictionary> dictionary;
};

using ColumnPtr = std::shared_ptr<const CodedColumn>;

// As Codes::generate().
template <typename CodeAt>
std::shared_ptr<CodedColumn> generate_column(std::size_t rows, Code limit, CodeAt code_at) {
    auto column = std::make_shared<CodedColumn>(
        CodedColumn{Codes::generate(rows, limit, code_at), limit, false, nullptr});
    bool has_nulls = false;
    for_each_index(rows, [&, codes = column->codes.reader()](std::size_t row) {
        has_nulls |= codes[row] == kNullCode;
    });
    column->has_nulls = has_nulls;
    return column;
}

struct CodedTable {
    std::size_t rows = 0;
    std::vector<std::shared_ptr<CodedColumn>> columns;
};

}  // namespace infine
