// Says in words what spoils the structure of a result. The texts name columns, and hold no values.
#pragma once

#include <string>
#include <vector>

#include "core/questions/entities.h"

namespace infine::pg {

struct FlawText {
    // The message is in PostgreSQL's style, and the hint is a whole sentence.
    std::string message;
    std::string hint;
};

std::vector<FlawText> flaw_texts(const Plan& plan, const EntityModel& model);

}  // namespace infine::pg
