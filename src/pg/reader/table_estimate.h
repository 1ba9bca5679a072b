#pragma once

#include <optional>

#include "core/source.h"
#include "pg/analysis/analysed_query.h"

namespace infine::pg {

// What the planner would say of scanning an ordinary table, without the time that planning takes.
// Nothing, if children or row security make it more than one scan.
std::optional<Estimate> estimate_scan(TableReference table);

}  // namespace infine::pg
