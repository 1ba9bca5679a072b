#include "core/partitions/probe.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace infine {
namespace {

// The probe reads this share of the rows, so that a miss adds little to the full test.
constexpr std::size_t kShare = 32;
constexpr std::size_t kMaxRows = std::size_t{1} << 16;
constexpr std::size_t kMinRows = 256;
constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;

}  // namespace

Counterexamples probe(const Partition* partition, CodedColumns lhs, const CodedColumn& rhs,
                      NullRule nulls) {
    const std::size_t total = partition == nullptr ? rhs.codes.size() : partition->size();
    std::size_t count = std::min(total / kShare, kMaxRows);
    Counterexamples found;
    if (count < kMinRows) {
        return found;
    }
    const auto row_at = [&](std::size_t index) {
        return partition == nullptr ? Row(index) : partition->rows[index];
    };
    const auto agree = [&](Row first, Row second) {
        return std::ranges::all_of(lhs, [&](const CodedColumn* column) {
            const Code code = column->codes[first];
            return code == column->codes[second] &&
                   (code != kNullCode || nulls == NullRule::kEqual);
        });
    };

    // For each hash value, one more than the index of the latest row that had it.
    Rows latest(std::bit_ceil(count));
    const int shift = std::countl_zero(latest.size()) + 1;
    std::size_t cluster = 0;
    Row cluster_begin = 0;
    InterruptThrottle throttle;
    for (Row index = 0; index < count && !found.full(); ++index) {
        throttle.advance(lhs.size());
        if (partition != nullptr && index == partition->ends[cluster]) {
            cluster_begin = index;
            ++cluster;
        }
        const Row row = row_at(index);
        std::uint64_t hash = 0;
        for (const CodedColumn* column : lhs) {
            hash = (std::rotl(hash, 26) ^ column->codes[row]) * kGoldenRatio;
        }
        const Row previous = std::exchange(latest[hash >> shift], index + 1);
        if (previous > cluster_begin) {
            const Row other = row_at(previous - 1);
            if (agree(other, row) && rhs.codes[other] != rhs.codes[row]) {
                found.add(other, row);
                count = std::min(count, 2 * std::size_t{index} + kMinRows);
            }
        }
    }
    return found;
}

}  // namespace infine
