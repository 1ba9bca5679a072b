// Pieces of the sentences in results.
#pragma once

#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/model/plan.h"
#include "pg/printing/names.h"

namespace infine::pg {

// "1 row", "2 rows"
inline std::string counted(std::uint64_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

// "a", "(a, b)"
inline std::string as_tuple(const std::vector<std::string>& names) {
    return names.size() == 1 ? names[0] : "(" + separated(names, ", ") + ")";
}

inline std::vector<std::string> names_at(const Plan& plan, Positions outputs) {
    std::vector<std::string> names;
    for (const Position output : outputs) {
        names.push_back(plan.outputs[output].name);
    }
    return names;
}

}  // namespace infine::pg
