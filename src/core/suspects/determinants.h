// Finds the rules that may condemn a cell: real dependencies that hold but for some exceptions.
#pragma once

#include "core/suspects/source_rows.h"

namespace infine {

struct Dependent {
    SourceColumn* column = nullptr;
    Fit fit;
};

struct Determinant {
    Key positions() const;
    ColumnPtr group_codes(const RuleSelector& selector) const;

    std::vector<SourceColumn*> key;
    Vec<Dependent> dependents{};
    // The rows beyond the first of each group. A finer key has fewer.
    std::uint64_t repeats = 0;
};

// The finest determinant comes first.
std::vector<Determinant> find_determinants(SourceRows& source, const RuleSelector& selector);

}  // namespace infine
