// Gathers the evidence against the cells of a result's sources, and keeps the strongest for each.
#pragma once

#include "core/suspects/source_rows.h"

namespace infine {

struct Suspect {
    // The first row of the result that shows the cell, and the number of rows that do.
    Row row = 0;
    Row affected_rows = 0;
    Position column = 0;
    // The probability that the cell is wrong.
    double confidence = 0;
    Reason reason;
    // Only SuspectOptions::lists_signals fills it in, with a value for each Signal.
    Vec<float> signals{};
};

struct SuspectOptions {
    double min_confidence = 0;
    // For fitting the weights, a cell is listed once for each of its symptoms.
    bool lists_signals = false;
};

// The surest suspect comes first.
Vec<Suspect> inspect(std::vector<SourceRows> sources, const RuleSelector& selector,
                     const SuspectOptions& options);

}  // namespace infine
