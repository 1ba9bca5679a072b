// Whether one dependency holds, minimal or not.
#pragma once

#include <optional>

#include "core/provenance.h"
#include "core/steps/inquiry.h"
#include "core/violations.h"

namespace infine {

struct CheckResult {
    std::uint64_t rows = 0;
    Violations violations;
    // If it holds.
    std::optional<Provenance> provenance;
    // If it holds below an outer join that breaks it.
    std::optional<StepId> broken_at;
};

// `lhs` ascends.
CheckResult check(Inquiry& inquiry, Positions lhs, Position rhs);

}  // namespace infine
