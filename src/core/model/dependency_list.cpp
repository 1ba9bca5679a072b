#include "core/model/dependency_list.h"

#include <algorithm>
#include <cassert>

#include "core/runtime/interrupts.h"

namespace infine {

void DependencyList::add(Positions lhs, Position rhs) {
    assert(std::ranges::is_sorted(lhs));
    make_room(positions_, lhs.size());
    make_room(entries_, 1);
    entries_.push_back({positions_.size(), static_cast<Position>(lhs.size()), rhs});
    positions_.insert(positions_.end(), lhs.begin(), lhs.end());
}

void DependencyList::sort() {
    InterruptThrottle throttle;
    std::sort(entries_.begin(), entries_.end(), [&](const Entry& a, const Entry& b) {
        throttle.advance();
        return precedes(a, b);
    });
}

}  // namespace infine
