#include "core/model/dependency_list.h"

#include <algorithm>

#include "core/runtime/checkpoint.h"

namespace infine {

void DependencyList::add(Positions lhs, Position rhs) {
    make_room(positions_, lhs.size());
    make_room(entries_, 1);
    entries_.push_back({positions_.size(), static_cast<Position>(lhs.size()), rhs});
    positions_.insert(positions_.end(), lhs.begin(), lhs.end());
}

void DependencyList::sort() {
    Pacer pacer;
    std::sort(entries_.begin(), entries_.end(), [&](const Entry& a, const Entry& b) {
        pacer.advance();
        return precedes(a, b);
    });
}

}  // namespace infine
