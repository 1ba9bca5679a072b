// What the two pictures of a report say.
#pragma once

#include "core/questions/report.h"
#include "pg/call/call.h"
#include "pg/report/picture.h"

namespace infine::pg {

// The grain, with the entities that each one refers to as its branches. Constants are left out.
Card entity_cards(const Call& call, const EntityModel& model);

// The top step, with its first input as its stem.
Card step_cards(Call& call, const Report& report);

// "0.3%", and never "0%" for more than nothing.
std::string percentage(double share);

}  // namespace infine::pg
