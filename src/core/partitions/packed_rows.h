// PackedRows lays a table out row by row, so that vector instructions compare two rows on all
// columns at once.
//
// A lane is a 16-bit field of the packed row, and holds one column's codes. Columns that determine
// each other share a lane. The lanes on which the fewest pairs of rows agree come first.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "core/model/dependency_list.h"
#include "core/partitions/partition.h"

namespace infine {

using Lane = unsigned;
using Lanes = std::uint64_t;  // A set of lanes has one bit for each lane.
inline constexpr std::size_t kMaxLanes = 64;

constexpr Lanes lane_bit(Lane lane) {
    return Lanes{1} << lane;
}

template <typename Visit>
void for_each_lane(Lanes lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) {
        visit(Lane(std::countr_zero(lanes)));
    }
}

// A Difference describes a pair of rows. The pair refutes every dependency that has no separating
// lane on its left side and a differing lane on its right side.
struct Difference {
    Lanes differing = 0;
    // The separating lanes are the differing ones, plus those with a NULL if NULLs are distinct.
    Lanes separating = 0;

    bool operator==(const Difference&) const = default;
};

class PackedRows {
  public:
    // Returns whether the columns fit in kMaxLanes, and memory suffices to validate on all threads.
    static bool fits(std::size_t rows, std::size_t columns);

    PackedRows(const std::vector<ColumnPtr>& columns, std::size_t rows, NullRule nulls);

    std::size_t row_count() const { return row_count_; }
    NullRule nulls() const { return nulls_; }
    Lane lane_count() const { return Lane(lanes_.size()); }
    Lanes all() const { return all_; }
    Lane lane_of(Position column) const { return lane_of_[column]; }
    // Returns the columns that share the lane, in ascending order.
    Positions columns_in(Lane lane) const { return lanes_[lane].members; }
    const CodedColumn& column(Lane lane) const { return *lanes_[lane].column; }
    const Partition& partition(Lane lane) const { return lanes_[lane].partition; }

    const std::uint16_t* cells(Row row) const { return first_ + std::size_t{row} * stride_; }
    // Returns whether the lane's codes need more than 16 bits. Equal cells then do not imply equal
    // codes.
    bool is_wide(Lane lane) const { return (wide_ & lane_bit(lane)) != 0; }

    [[gnu::always_inline]] Lanes differing(Row first, Row second) const {
        Lanes differing = all_ & ~equal_cells(cells(first), cells(second));
        for_each_lane(wide_ & ~differing, [&](Lane lane) {
            differing |= Lanes(column(lane).codes[first] != column(lane).codes[second]) << lane;
        });
        return differing;
    }

    // Returns the lanes on which the row agrees with no other row, because it has a distinct NULL
    // there.
    Lanes distinct_nulls(Row row) const {
        static constexpr std::array<std::uint16_t, kMaxLanes> kNulls{};
        return nulls_ == NullRule::kEqual ? 0 : all_ & equal_cells(cells(row), kNulls.data());
    }

  private:
    static constexpr std::size_t kChunk = 16;

    struct LaneData {
        ColumnPtr column;
        Partition partition;
        std::uint64_t agreeing_pairs = 0;
        std::vector<Position> members;
    };

    Lanes equal_cells(const std::uint16_t* first, const std::uint16_t* second) const {
        Lanes equal = 0;
#ifdef __SSE2__
        const auto compare = [&](std::size_t at) {
            return _mm_cmpeq_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(first + at)),
                                   _mm_loadu_si128(reinterpret_cast<const __m128i*>(second + at)));
        };
        for (std::size_t at = 0; at < stride_; at += kChunk) {
            equal |= Lanes(_mm_movemask_epi8(_mm_packs_epi16(compare(at), compare(at + 8)))) << at;
        }
#else
        for (std::size_t at = 0; at < lanes_.size(); ++at) {
            equal |= Lanes(first[at] == second[at]) << at;
        }
#endif
        return equal;
    }

    void assign_lanes(const std::vector<ColumnPtr>& columns);
    bool are_equivalent(const LaneData& first, const LaneData& second) const;
    void fill_cells();

    std::size_t row_count_;
    NullRule nulls_;
    std::vector<LaneData> lanes_;
    std::vector<Lane> lane_of_;
    Lanes all_ = 0;
    Lanes wide_ = 0;
    std::size_t stride_ = 0;
    Vec<std::uint16_t> cells_;
    const std::uint16_t* first_ = nullptr;
};

}  // namespace infine
