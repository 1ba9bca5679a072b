#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/runtime/memory.h"

namespace infine {

// Equal values of a column have the same code, and different values never do.
using Code = std::uint32_t;
inline constexpr Code kNullCode = 0;
inline constexpr Code kNoCode = UINT32_MAX;

inline constexpr std::size_t kMaxRowsPerStep = 2'000'000'000;

class Dictionary;

// For each code of `from`, the code of the same value in `to`, or kNoCode. NULL maps to NULL.
Vec<Code> match_codes(const Dictionary& from, const Dictionary& to);

struct CodedColumn {
    Vec<Code> codes;
    // Values are numbered from 1 as they first appear, so this is their count plus one for NULL.
    Code code_limit = 1;
    bool has_nulls = false;
    // Kept only where the request asked for it.
    std::shared_ptr<const Dictionary> dictionary;
};

struct CodedTable {
    std::size_t rows = 0;
    std::vector<std::shared_ptr<CodedColumn>> columns;
};

}  // namespace infine
