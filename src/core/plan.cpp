#include "core/plan.h"

namespace infine {

std::string_view name_of(Operator op) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"table", "opaque", "selection", "semi-join", "anti-join", "computation", "distinct",
         "inner join", "left join", "right join", "full join"});
    return kNames.at(static_cast<std::size_t>(op));
}

}  // namespace infine
