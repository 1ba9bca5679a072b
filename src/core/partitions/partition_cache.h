#pragma once

#include <list>
#include <memory>
#include <vector>

#include "core/partitions/parallel_refiner.h"

namespace infine {

// Tests dependencies on many rows, where one partition costs more than all the search around it.
// Partitions are kept by their set of columns, and shared by all right sides.
class PartitionCache {
  public:
    PartitionCache(std::size_t row_count, NullRule nulls);

    // `lhs` is not empty. `work` grows by the rows that are refined.
    Counterexamples test(CodedColumns lhs, const CodedColumn& rhs, std::uint64_t& work);
    std::shared_ptr<const Partition> partition(CodedColumns columns);
    // Must be called before a column that it has seen is freed.
    void clear() noexcept;

  private:
    using CodedList = std::vector<const CodedColumn*>;

    struct Entry {
        CodedList columns;
        std::shared_ptr<const Partition> partition;
    };

    // A partition on the way to a wanted one, and the columns that are still to be applied.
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
    std::list<Entry> entries_;  // The most recently used comes first.
    std::size_t bytes_ = 0;
};

}  // namespace infine
