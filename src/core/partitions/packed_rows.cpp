#include "core/partitions/packed_rows.h"

#include <algorithm>
#include <cassert>

#include "core/runtime/threads.h"

namespace infine {

bool PackedRows::fits(std::size_t rows, std::size_t columns) {
    // Each value needs memory for its gathered code, its packed cell and its partition entry. Each
    // thread needs memory for a few levels of clusters, and for the differences that it has seen.
    constexpr std::size_t kCellBytes = 12;
    constexpr std::size_t kThreadBytesPerRow = 16;
    constexpr std::size_t kThreadBytes = std::size_t{16} << 20;
    const std::size_t needed = rows * (columns * kCellBytes + 2 * kChunk) +
                               max_threads() * (rows * kThreadBytesPerRow + kThreadBytes);
    return columns <= kMaxLanes && needed < memory_available();
}

PackedRows::PackedRows(const std::vector<ColumnPtr>& columns, std::size_t rows, NullRule nulls)
    : row_count_(rows), nulls_(nulls), lane_of_(columns.size()) {
    assert(columns.size() <= kMaxLanes);
    assign_lanes(columns);
    for (Lane lane = 0; lane < lane_count(); ++lane) {
        all_ |= lane_bit(lane);
        wide_ |= column(lane).code_limit - 1 > UINT16_MAX ? lane_bit(lane) : 0;
        for (const Position member : columns_in(lane)) {
            lane_of_[member] = lane;
        }
    }
    fill_cells();
}

void PackedRows::assign_lanes(const std::vector<ColumnPtr>& columns) {
    std::vector<LaneData> each(columns.size());
    run_tasks(columns.size(), [&](std::size_t index, std::size_t /*thread*/) {
        LaneData& own = each[index];
        own = {columns[index], Partition::by_column(*columns[index], nulls_), 0, {Position(index)}};
        for_each_index(own.partition.ends.size(), [&](std::size_t cluster) {
            const std::uint64_t size = own.partition.cluster(cluster).size();
            own.agreeing_pairs += size * (size - 1) / 2;
        });
    });
    for (LaneData& next : each) {
        const auto equivalent = std::ranges::find_if(
            lanes_, [&](const LaneData& known) { return are_equivalent(known, next); });
        if (equivalent == lanes_.end()) {
            lanes_.push_back(std::move(next));
        } else {
            equivalent->members.push_back(next.members.front());
        }
    }
    std::ranges::stable_sort(lanes_, {}, &LaneData::agreeing_pairs);
}

// Two columns have the same partition if one determines the other and equally many pairs agree on
// each.
bool PackedRows::are_equivalent(const LaneData& first, const LaneData& second) const {
    const bool has_distinct_nulls =
        nulls_ == NullRule::kDistinct && (first.column->has_nulls || second.column->has_nulls);
    return first.agreeing_pairs == second.agreeing_pairs && !has_distinct_nulls &&
           find_conflicts(*first.column, *second.column, nulls_).empty();
}

void PackedRows::fill_cells() {
    constexpr std::size_t kCacheLine = 64;
    constexpr std::size_t kTaskRows = 4096;
    stride_ = (lanes_.size() + kChunk - 1) / kChunk * kChunk;
    cells_ = unfilled<std::uint16_t>(row_count_ * stride_ + kCacheLine);
    const std::size_t misalignment = reinterpret_cast<std::uintptr_t>(cells_.data()) % kCacheLine;
    std::uint16_t* first = cells_.data() + (kCacheLine - misalignment) / sizeof(std::uint16_t);
    first_ = first;
    run_tasks((row_count_ + kTaskRows - 1) / kTaskRows, [&](std::size_t task, std::size_t) {
        const std::size_t begin = task * kTaskRows;
        const std::size_t end = std::min(row_count_, begin + kTaskRows);
        std::fill(first + begin * stride_, first + end * stride_, 0);
        for (Lane lane = 0; lane < lane_count(); ++lane) {
            const Codes::Reader codes = column(lane).codes.reader();
            for (std::size_t row = begin; row < end; ++row) {
                // A truncated code gets its low bit set, so that only NULL has the cell 0.
                const Code code = codes[row];
                first[row * stride_ + lane] = std::uint16_t(code > UINT16_MAX ? code | 1U : code);
            }
        }
    });
}

}  // namespace infine
