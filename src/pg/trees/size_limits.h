// These limits bound a query's growth when its views and WITH queries are expanded in place.
#pragma once

#include <cstddef>
#include <string>

#include "core/model/plan.h"
#include "pg/backend/fence.h"

namespace infine::pg {

// kMaxSteps also bounds the WITH queries that are expanded in one expression or opaque step.
inline constexpr std::size_t kMaxSteps = 5000;

// Few steps can still be large, since each copy of a WITH query has all its expressions.
inline constexpr std::size_t kMaxTreeMegabytes = 256;

[[noreturn]] inline void refuse_as_too_complex(const std::string& message) {
    refuse(ERRCODE_STATEMENT_TOO_COMPLEX, message,
           "Store a part of the query in a table or a materialized view.");
}

inline void check_depth(std::size_t depth) {
    if (depth > kMaxDepth) {
        refuse_as_too_complex("query is nested more than " + std::to_string(kMaxDepth) +
                              " steps deep");
    }
}

inline void check_tree_size() {
    if (MemoryContextMemAllocated(CurrentMemoryContext, false) > kMaxTreeMegabytes << 20) {
        refuse_as_too_complex("query takes more than " + std::to_string(kMaxTreeMegabytes) +
                              " MB when its views and WITH queries are written out");
    }
}

inline void check_step_count(std::size_t count) {
    check_tree_size();
    if (count > kMaxSteps) {
        refuse_as_too_complex("query has more than " + std::to_string(kMaxSteps) +
                              " steps when its views and WITH queries are written out");
    }
}

}  // namespace infine::pg
