#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/model/options.h"
#include "core/model/plan_index.h"
#include "core/source/aggregates.h"
#include "core/source/source.h"

namespace infine {

// Returns the columns to load from each input, or nothing if no single input can supply a column.
std::optional<std::array<ColumnList, 2>> split_columns(const PlanIndex& tree, StepId id,
                                                       Columns columns);

// Chooses between deriving a step from its inputs and having the database run it.
class CostModel {
  public:
    CostModel(const PlanIndex& tree, Source& source);

    bool prefers_reading(StepId id, Columns columns);
    // Whether to derive a join, given that `rows` rows of its factorised `input` must be expanded.
    bool is_worth_expanding(StepId id, StepId input, std::uint64_t rows);

  private:
    bool reads_anyway(StepId id);
    bool is_cheaper_to_read(StepId id, double other_cost);
    std::optional<double> cost_of_explosions_below(StepId id, Columns columns);
    bool explodes(StepId id);
    double cost_of_reading(StepId id);
    double cost_saved_by_reading(StepId id);
    bool has_filter(StepId id) const;

    const PlanIndex& tree_;
    Source& source_;
    std::vector<std::optional<bool>> choices_;
};

// Whether validating the rules on the top step's shards sends less than reading their columns.
bool is_cheaper_on_shards(const PlanIndex& tree, Source& source, const Options& options,
                          std::span<const Rule> rules);

}  // namespace infine
