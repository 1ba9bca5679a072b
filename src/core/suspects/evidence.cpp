#include "core/suspects/evidence.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/profiles/constants.h"
#include "core/suspects/weights.h"

namespace infine {

// The confidence is the product of two logistic models. Only the first sees the rates of errors, so
// a dirty column can never make a sure suspect of a cell against which there is little.
double confidence_of(const Evidence& evidence) {
    double in_context = 0;
    double by_itself = 0;
    const auto symptom = evidence.reason.symptom;
    for (const auto* weight = std::ranges::lower_bound(kWeights, symptom, {}, &Weight::symptom);
         weight != std::end(kWeights) && weight->symptom == symptom; ++weight) {
        in_context += weight->in_context * evidence.signals[weight->signal];
        by_itself += weight->by_itself * evidence.signals[weight->signal];
    }
    assert(!std::isnan(in_context + by_itself));
    return 1 / ((1 + std::exp(-in_context)) * (1 + std::exp(-by_itself)));
}

double capped_log(double value, double most) {
    return std::log(std::clamp(value, 1 / kManyRowsOfColumn, most));
}

}  // namespace infine
