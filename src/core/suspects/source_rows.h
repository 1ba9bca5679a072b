// The rows of one source, each once however often the result repeats it, and what is found on them.
#pragma once

#include <optional>

#include "core/entities/profiled_table.h"

namespace infine {

struct SourceRows {
    std::size_t count = 0;
    // By output. Null for a column that varies within a thing.
    std::vector<ColumnPtr> columns;
    // By output and code.
    std::vector<Rows> frequencies;
    // Those that are there and not constant, the best for a key first.
    std::vector<Position> varying;
    // Those of the source itself.
    std::vector<Position> own;
};

// Why a cell is suspect.
struct Reason {
    enum class Sort : std::uint8_t {
        // `agreeing` of the `voters` with this `key` have the suggestion, and so do `witnesses`.
        kOutvoted,
        // The row's `witnesses` are those of the `agreeing` rows that have the suggestion as their
        // key.
        kOtherKey,
        // It is spelt nearly as the suggestion, which `agreeing` rows have.
        kMisspelt,
    };

    Sort sort = Sort::kOutvoted;
    Key key{};
    std::uint64_t agreeing = 0;
    std::uint64_t voters = 0;
    std::vector<Position> witnesses{};
};

struct Finding {
    Row thing = 0;
    Position column = 0;
    // Nothing, if the right value is unknown.
    std::optional<Code> suggestion;
    // That the cell is wrong.
    double confidence = 0;
    Reason reason;
};

}  // namespace infine
