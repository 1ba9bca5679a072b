#pragma once

#include "core/model/dependency_list.h"
#include "core/runtime/interrupts.h"

namespace infine {

// Indexes into a DependencyList, in ascending order.
using Batch = Vec<std::uint32_t>;

// The dependencies of `all` that are not in `some`.
Batch without(const Batch& all, const Batch& some);
Batch together(const Batch& first, const Batch& second);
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

}  // namespace infine
