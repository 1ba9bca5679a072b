#pragma once

#include "core/model/dependency_list.h"
#include "core/model/options.h"
#include "core/model/plan_index.h"
#include "core/source/aggregates.h"
#include "core/source/source.h"

namespace infine {

// Whether testing these rules on the shards of the top step sends less than reading their columns.
bool is_cheaper_on_shards(const PlanIndex& tree, Source& source, const Options& options,
                          std::span<const Rule> rules);

}  // namespace infine
