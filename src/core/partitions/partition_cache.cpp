// This file validates one dependency at a time on a relation with many rows.
//
// A test starts from the most selective cached partition by a subset of the left side, and refines
// it by the remaining columns, those with the most values first. Before each refinement it looks
// for a counterexample in a sample of the rows, where most false dependencies fail. A sample can
// only refute: a dependency is accepted when the partition is empty, or when all its clusters agree
// on the right side.
//
// Each refinement is linear in the rows that are still in clusters. Its result is cached under its
// set of columns, for all right sides, and the least recently used partitions are evicted.
#include "core/partitions/partition_cache.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

namespace infine {
namespace {

// The sample is one row in kSampleDivisor, so that a fruitless sample adds little to the full test.
constexpr std::size_t kSampleDivisor = 32;
constexpr std::size_t kMaxSampleRows = std::size_t{1} << 16;
constexpr std::size_t kMinSampleRows = 256;
constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;

// Looks among the first rows of `partition`, or of the table if it is null, for pairs in one
// cluster that agree on `lhs` and differ on `rhs`. Finding none proves nothing.
Counterexamples find_conflicts_in_sample(const Partition* partition, CodedColumns lhs,
                                         const CodedColumn& rhs, NullRule nulls) {
    const std::size_t total = partition == nullptr ? rhs.codes.size() : partition->size();
    std::size_t count = std::min(total / kSampleDivisor, kMaxSampleRows);
    Counterexamples found;
    if (count < kMinSampleRows) {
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

    // Each hash value maps to one more than the index of the latest row that had it.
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
                count = std::min(count, 2 * std::size_t{index} + kMinSampleRows);
            }
        }
    }
    return found;
}

// The cache may take as much memory as this many columns of row numbers.
constexpr std::size_t kCachedColumns = 6;
// Building one partition can take as much memory as this many columns of row numbers.
constexpr std::size_t kWorkingColumns = 5;
// The number of entries is bounded because a lookup scans them all.
constexpr std::size_t kMaxEntries = 256;

bool contains(CodedColumns columns, const CodedColumn* column) {
    return std::ranges::find(columns, column) != columns.end();
}

}  // namespace

PartitionCache::PartitionCache(std::size_t row_count, NullRule nulls)
    : row_count_(row_count), nulls_(nulls), refiner_(nulls) {}

Counterexamples PartitionCache::test(CodedColumns lhs, const CodedColumn& rhs,
                                     std::uint64_t& work) {
    assert(!lhs.empty());
    Path path = start(lhs);
    while (!path.remaining.empty()) {
        const Partition* reached = path.reached.partition.get();
        if (reached != nullptr && reached->empty()) {
            return {};
        }
        const Counterexamples found =
            find_conflicts_in_sample(reached, path.remaining, rhs, nulls_);
        if (!found.empty()) {
            return found;
        }
        if (lhs.size() == 1) {
            return find_conflicts(*lhs[0], rhs, nulls_);
        }
        work += reached == nullptr ? row_count_ : reached->size();
        advance(path);
    }
    return find_conflicts(*path.reached.partition, rhs);
}

std::shared_ptr<const Partition> PartitionCache::partition(CodedColumns columns) {
    if (columns.empty()) {
        return std::make_shared<Partition>(Partition::whole(row_count_));
    }
    Path path = start(columns);
    while (!path.remaining.empty()) {
        advance(path);
    }
    return path.reached.partition;
}

void PartitionCache::clear() noexcept {
    entries_.clear();
    bytes_ = 0;
}

PartitionCache::Path PartitionCache::start(CodedColumns columns) {
    Path path{{}, {columns.begin(), columns.end()}};
    // Columns with many values leave the fewest rows for those that follow.
    std::ranges::stable_sort(path.remaining, std::greater{}, &CodedColumn::code_limit);

    const auto size_of = [](const Entry& entry) {
        return entry.partition->size() - entry.partition->ends.size();
    };
    auto best = entries_.end();
    for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
        const bool fits = std::ranges::all_of(
            entry->columns, [&](const CodedColumn* column) { return contains(columns, column); });
        if (fits && (best == entries_.end() || size_of(*entry) < size_of(*best))) {
            best = entry;
        }
    }
    if (best != entries_.end()) {
        entries_.splice(entries_.begin(), entries_, best);
        path.reached = *best;
        std::erase_if(path.remaining,
                      [&](const CodedColumn* column) { return contains(best->columns, column); });
    }
    return path;
}

void PartitionCache::advance(Path& path) {
    const std::size_t column_bytes = row_count_ * sizeof(Row);
    const std::size_t spare = memory_available() + bytes_;
    const std::size_t working = kWorkingColumns * column_bytes;
    shrink_to(std::min(kCachedColumns * column_bytes, spare > working ? (spare - working) / 2 : 0));

    const CodedColumn& column = *path.remaining.front();
    auto finer = std::make_shared<Partition>();
    if (path.reached.partition == nullptr) {
        *finer = Partition::by_column(column, nulls_);
    } else {
        *finer = refiner_.refine(*path.reached.partition, column);
    }
    path.remaining.erase(path.remaining.begin());
    path.reached.columns.push_back(&column);
    path.reached.partition = finer;
    entries_.push_front(path.reached);
    bytes_ += finer->bytes();
}

void PartitionCache::shrink_to(std::size_t bytes) {
    // A small partition costs as much to build as a large one, so it is evicted only when there are
    // too many entries.
    const std::size_t small = bytes / kMaxEntries;
    for (auto entry = entries_.end();
         entry != entries_.begin() && (bytes_ > bytes || entries_.size() > kMaxEntries);) {
        --entry;
        if (entry->partition->bytes() >= small || entries_.size() > kMaxEntries) {
            bytes_ -= entry->partition->bytes();
            entry = entries_.erase(entry);
        }
    }
}

}  // namespace infine
