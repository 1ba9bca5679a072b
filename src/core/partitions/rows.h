#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/coding/coded_table.h"

namespace infine {

using Row = std::uint32_t;
using Rows = Vec<Row>;
// This row number stands for the row of NULLs with which an outer join pads.
inline constexpr Row kPadding = UINT32_MAX;

// A RowRef names a row of any relation. A many-to-many join needs more than 32 bits for that.
using RowRef = std::uint64_t;

struct RowPair {
    RowRef first;
    RowRef second;
};

// Holds a few pairs of rows that agree on a left side and differ on the right side. An empty list
// means that the dependency holds.
class Counterexamples {
  public:
    bool empty() const { return size_ == 0; }
    bool full() const { return size_ == kCapacity; }
    void add(RowRef first, RowRef second) {
        if (!full()) {
            pairs_[size_++] = {first, second};
        }
    }
    std::span<RowPair> pairs() { return {pairs_.data(), size_}; }
    std::span<const RowPair> pairs() const { return {pairs_.data(), size_}; }

  private:
    // More pairs would save later tests, but each pair is an edge that slows the hitting-set
    // search.
    static constexpr std::size_t kCapacity = 4;

    std::array<RowPair, kCapacity> pairs_{};
    std::size_t size_ = 0;
};

using CodedColumns = std::span<const CodedColumn* const>;

}  // namespace infine
