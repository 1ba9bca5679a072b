#pragma once

#include <list>
#include <memory>
#include <vector>

#include "core/partitions/refiner.h"

namespace infine {

// A PartitionCache validates dependencies on many rows, where building a partition costs more than
// looking for a cached one.
class PartitionCache {
  public:
    PartitionCache(std::size_t row_count, NullRule nulls);

    // `lhs` must not be empty. `work` grows by the number of rows that are refined.
    Counterexamples test(CodedColumns lhs, const CodedColumn& rhs, std::uint64_t& work);
    std::shared_ptr<const Partition> partition(CodedColumns columns);
    // Entries are keyed by column address, so clear() must be called before a cached column is
    // freed.
    void clear() noexcept;

  private:
    using CodedList = std::vector<const CodedColumn*>;

    struct Entry {
        CodedList columns;
        std::shared_ptr<const Partition> partition;
    };

    // A Path holds the partition reached so far, and the columns by which it must still be refined.
    struct Path {
        Entry reached;
        CodedList remaining;
    };

    Path start(CodedColumns columns);
    void advance(Path& path);
    void shrink_to(std::size_t bytes);

    std::size_t row_count_;
    NullRule nulls_;
    ParallelRefiner refiner_;
    std::list<Entry> entries_;  // The most recently used entry comes first.
    std::size_t bytes_ = 0;
};

}  // namespace infine
