#include "core/search/batch.h"

#include <algorithm>
#include <numeric>

namespace infine {

Batch without(const Batch& all, const Batch& some) {
    check_for_interrupts();
    Batch rest;
    std::ranges::set_difference(all, some, std::back_inserter(rest));
    return rest;
}

Batch together(const Batch& first, const Batch& second) {
    check_for_interrupts();
    Batch all;
    all.reserve(first.size() + second.size());
    std::ranges::set_union(first, second, std::back_inserter(all));
    return all;
}

Batch all_of(const DependencyList& dependencies) {
    auto all = filled<Batch>(dependencies.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

}  // namespace infine
