// The partition by one column is built by a counting sort. Each thread counts the codes in one
// range of rows, a prefix sum gives each code and range its place, and each thread then scatters
// its rows. Codes that occur once are stripped, and so is NULL if NULLs are distinct. A cluster's
// rows ascend, whatever the number of threads. The cost is linear in rows plus codes.
#include "core/partitions/partition.h"

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "core/runtime/threads.h"

namespace infine {
namespace {

constexpr Row kStripped = UINT32_MAX;

// One thread sorts one RowRange. `next` holds each code's count in the range at first, and then the
// place for the code's next row.
struct RowRange {
    std::size_t begin = 0;
    std::size_t end = 0;
    Rows next;
};

std::vector<RowRange> count_codes(const CodedColumn& column) {
    constexpr std::size_t kMinRangeRows = std::size_t{1} << 17;
    const std::size_t rows = column.codes.size();
    const std::size_t worthwhile = rows / std::max<std::size_t>(kMinRangeRows, column.code_limit);
    std::vector<RowRange> ranges(std::clamp<std::size_t>(worthwhile, 1, max_threads()));
    run_tasks(ranges.size(), [&](std::size_t index, std::size_t /*thread*/) {
        RowRange& range = ranges[index];
        range = {rows * index / ranges.size(), rows * (index + 1) / ranges.size(),
                 filled<Rows>(column.code_limit)};
        Row* counts = range.next.data();
        for_each_index(range.end - range.begin,
                       [counts, begin = range.begin, codes = column.codes.reader()](
                           std::size_t at) { ++counts[codes[begin + at]]; });
    });
    return ranges;
}

void scatter(const CodedColumn& column, RowRange& range, Row* rows) {
    constexpr std::size_t kLookAhead = 24;
    const Codes::Reader codes = column.codes.reader();
    const std::size_t begin = range.begin;
    const std::size_t last = range.end - 1;
    Row* next = range.next.data();
    for_each_index(range.end - begin, [=](std::size_t at) {
        const std::size_t row = begin + at;
        if (const Row soon = next[codes[std::min(row + kLookAhead, last)]]; soon != kStripped) {
            __builtin_prefetch(rows + soon, 1);
        }
        Row& place = next[codes[row]];
        if (place != kStripped) {
            rows[place++] = Row(row);
        }
    });
}

}  // namespace

Partition Partition::whole(std::size_t row_count) {
    Partition partition;
    if (row_count > 1) {
        partition.rows = unfilled<Row>(row_count);
        for_each_index(row_count, [&](std::size_t row) { partition.rows[row] = Row(row); });
        partition.ends.push_back(Row(row_count));
    }
    return partition;
}

Partition Partition::by_column(const CodedColumn& column, NullRule nulls) {
    std::vector<RowRange> ranges = count_codes(column);
    Partition partition;
    partition.ends.reserve(std::min<std::size_t>(column.code_limit, column.codes.size() / 2));
    Row total = 0;
    for_each_index(column.code_limit, [&](std::size_t code) {
        Row size = 0;
        for (const RowRange& range : ranges) {
            size += range.next[code];
        }
        const bool is_kept = size >= 2 && (code != kNullCode || nulls == NullRule::kEqual);
        for (RowRange& range : ranges) {
            const Row count = std::exchange(range.next[code], is_kept ? total : kStripped);
            total += is_kept ? count : 0;
        }
        if (is_kept) {
            partition.ends.push_back(total);
        }
    });
    partition.ends.shrink_to_fit();
    partition.rows = unfilled<Row>(total);
    run_tasks(total == 0 ? 0 : ranges.size(), [&](std::size_t index, std::size_t /*thread*/) {
        scatter(column, ranges[index], partition.rows.data());
    });
    return partition;
}

Counterexamples find_conflicts(const Partition& partition, const CodedColumn& rhs) {
    Counterexamples found;
    InterruptThrottle throttle;
    search_clusters(partition, found, [&](std::span<const Row> cluster) {
        const Code value = rhs.codes[cluster[0]];
        for (const Row row : cluster.subspan(1)) {
            throttle.advance();
            if (rhs.codes[row] != value) {
                found.add(cluster[0], row);
                return;
            }
        }
    });
    return found;
}

Counterexamples find_conflicts(const CodedColumn& lhs, const CodedColumn& rhs, NullRule nulls) {
    assert(lhs.codes.size() == rhs.codes.size());
    const Code skipped = nulls == NullRule::kDistinct ? kNullCode : kNoCode;
    const Codes::Reader left = lhs.codes.reader();
    const Codes::Reader right = rhs.codes.reader();
    Vec<Code> value_of = filled<Vec<Code>>(lhs.code_limit, kNoCode);
    Counterexamples found;
    InterruptThrottle throttle;
    for (std::size_t row = 0; row < lhs.codes.size(); ++row) {
        throttle.advance();
        const Code code = left[row];
        Code& value = value_of[code];
        if (value != right[row] && value != kNoCode && code != skipped) {
            std::size_t other = row - 1;
            for (; lhs.codes[other] != code; --other) {
                throttle.advance();
            }
            found.add(other, row);
            break;
        }
        value = right[row];
    }
    return found;
}

Counterexamples find_unequal_pair(const CodedColumn& column) {
    Counterexamples found;
    InterruptThrottle throttle;
    for (std::size_t row = 1; row < column.codes.size() && found.empty(); ++row) {
        throttle.advance();
        if (column.codes[row] != column.codes[row - 1]) {
            found.add(row - 1, row);
        }
    }
    return found;
}

}  // namespace infine
