// The contract's walk and its two rules of inference, on the model's rows.
#pragma once

#include "unit/support/random_view.h"

namespace infine::model {

// The dependency holds on the view.
Provenance provenance_of(const RandomView& view, Positions lhs, Position rhs);

}  // namespace infine::model
