#include "core/search/counting_walk.h"

#include <algorithm>

#include "core/runtime/interrupts.h"
#include "core/search/subset_index.h"

namespace infine {

void walk_by_counting(std::size_t width, std::size_t max_lhs,
                      const std::function<bool(Positions lhs, Position rhs)>& accepts) {
    SubsetIndex found(width);
    std::vector<Position> lhs;
    const std::function<void(std::size_t)> visit = [&](std::size_t limit) {
        bool is_any_open = false;
        for (Position rhs = 0; rhs < Position(width); ++rhs) {
            check_for_interrupts();
            if (std::ranges::binary_search(lhs, rhs) || found.find_within(lhs, rhs)) {
                continue;
            }
            if (accepts(lhs, rhs)) {
                found.add(lhs, rhs, 0);
            } else {
                is_any_open = true;
            }
        }
        for (Position added = 0; is_any_open && lhs.size() < max_lhs && added < Position(limit);
             ++added) {
            lhs.insert(lhs.begin(), added);
            visit(added);
            lhs.erase(lhs.begin());
        }
    };
    visit(width);
}

}  // namespace infine
