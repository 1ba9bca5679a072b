#include "core/partitions/partition.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/runtime/threads.h"

namespace infine {
namespace {

constexpr Row kStripped = UINT32_MAX;

// A share of a column's rows, and for each code its count there, or later where its next row goes.
struct Stripe {
    std::size_t begin = 0;
    std::size_t end = 0;
    Rows next;
};

std::vector<Stripe> count_codes(const CodedColumn& column) {
    constexpr std::size_t kMinStripeRows = std::size_t{1} << 17;
    const std::size_t rows = column.codes.size();
    const std::size_t worthwhile = rows / std::max<std::size_t>(kMinStripeRows, column.code_limit);
    std::vector<Stripe> stripes(std::clamp<std::size_t>(worthwhile, 1, max_threads()));
    run_tasks(stripes.size(), [&](std::size_t index, std::size_t /*thread*/) {
        Stripe& stripe = stripes[index];
        stripe = {rows * index / stripes.size(), rows * (index + 1) / stripes.size(),
                  filled<Rows>(column.code_limit)};
        Row* counts = stripe.next.data();
        for_each_index(stripe.end - stripe.begin,
                       [counts, begin = stripe.begin, codes = column.codes.reader()](
                           std::size_t at) { ++counts[codes[begin + at]]; });
    });
    return stripes;
}

void scatter(const CodedColumn& column, Stripe& stripe, Row* rows) {
    constexpr std::size_t kLookAhead = 24;
    const Codes::Reader codes = column.codes.reader();
    const std::size_t begin = stripe.begin;
    const std::size_t last = stripe.end - 1;
    Row* next = stripe.next.data();
    for_each_index(stripe.end - begin, [=](std::size_t at) {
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
    std::vector<Stripe> stripes = count_codes(column);
    Partition partition;
    partition.ends.reserve(std::min<std::size_t>(column.code_limit, column.codes.size() / 2));
    Row total = 0;
    for_each_index(column.code_limit, [&](std::size_t code) {
        Row size = 0;
        for (const Stripe& stripe : stripes) {
            size += stripe.next[code];
        }
        const bool is_kept = size >= 2 && (code != kNullCode || nulls == NullRule::kEqual);
        for (Stripe& stripe : stripes) {
            const Row count = std::exchange(stripe.next[code], is_kept ? total : kStripped);
            total += is_kept ? count : 0;
        }
        if (is_kept) {
            partition.ends.push_back(total);
        }
    });
    partition.ends.shrink_to_fit();
    partition.rows = unfilled<Row>(total);
    run_tasks(total == 0 ? 0 : stripes.size(), [&](std::size_t index, std::size_t /*thread*/) {
        scatter(column, stripes[index], partition.rows.data());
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

Counterexamples find_difference(const CodedColumn& column) {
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
