#include "core/partitions/partition_cache.h"

#include <algorithm>

#include "core/partitions/probe.h"

namespace infine {
namespace {

// The cache may be as large as this many coded columns.
constexpr std::size_t kCachedColumns = 6;
// Building one partition can take as much memory as this many.
constexpr std::size_t kWorkingColumns = 5;
// Lookups scan the entries.
constexpr std::size_t kMaxEntries = 256;

bool contains(CodedColumns columns, const CodedColumn* column) {
    return std::ranges::find(columns, column) != columns.end();
}

}  // namespace

PartitionCache::PartitionCache(std::size_t row_count, NullRule nulls)
    : row_count_(row_count), nulls_(nulls), refiner_(nulls) {}

Counterexamples PartitionCache::test(CodedColumns lhs, const CodedColumn& rhs,
                                     std::uint64_t& work) {
    Path path = start(lhs);
    while (!path.remaining.empty()) {
        const Partition* reached = path.reached.partition.get();
        if (reached != nullptr && reached->empty()) {
            return {};
        }
        const Counterexamples found = probe(reached, path.remaining, rhs, nulls_);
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
    // Small partitions cost as much to build as large ones, so they go only when there are too
    // many.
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
