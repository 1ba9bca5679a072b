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

bool DependencyList::precedes(const Entry& a, const Entry& b) const {
    if (a.size != b.size) {
        return a.size < b.size;
    }
    if (a.rhs != b.rhs) {
        return a.rhs < b.rhs;
    }
    const Position* first = positions_.data() + a.begin;
    const Position* second = positions_.data() + b.begin;
    return std::lexicographical_compare(first, first + a.size, second, second + b.size);
}

void DependencyList::sort() {
    Pacer pacer;
    std::sort(entries_.begin(), entries_.end(), [&](const Entry& a, const Entry& b) {
        pacer.advance();
        return precedes(a, b);
    });
}

}  // namespace infine
