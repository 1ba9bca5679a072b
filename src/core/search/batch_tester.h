#pragma once

#include <functional>

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"
#include "core/search/packing.h"

namespace infine {

// A Batch holds indexes into a DependencyList, in ascending order.
using Batch = Vec<std::uint32_t>;

// Returns the dependencies of `all` that are not in `some`.
Batch without(const Batch& all, const Batch& some);
Batch union_of(const Batch& first, const Batch& second);
Batch all_of(const DependencyList& dependencies);

template <typename Predicate>
Batch keep_if(const Batch& batch, Predicate predicate) {
    Batch kept;
    InterruptThrottle throttle;
    for (const std::uint32_t index : batch) {
        throttle.advance(64);
        if (predicate(index)) {
            kept.push_back(index);
        }
    }
    return kept;
}

// Tests many given dependencies on one relation: one at a time at first, and then in passes.
class BatchTester {
  public:
    // A Describe fills in the left side of dependency `index`, into an empty list, and returns the
    // right side.
    using Describe = std::function<ColumnId(std::uint32_t index, ColumnList& lhs)>;

    // `columns` must include every column of the dependencies that will be tested.
    BatchTester(Workspace& workspace, const Relation& relation, ColumnList columns);

    // Returns the dependencies of `batch` that hold, or that a sampled relation assumes to hold.
    Batch holding(const Batch& batch, const Describe& describe);

  private:
    void validate_packed(const PackedRows& rows, std::span<const std::uint32_t> batch,
                         const Describe& describe, Batch& holding);

    Workspace& workspace_;
    const Relation& relation_;
    ColumnList columns_;
    LazyPackedRows packing_;
};

}  // namespace infine
