#include "core/loading/shard_costs.h"

#include <map>

#include "core/relations/combined_column.h"
#include "core/runtime/errors.h"

namespace infine {
namespace {

// Each estimate is a pass over the shards' rows.
constexpr std::size_t kMostEstimates = 3;
constexpr double kLeastModulus = 50;
// A rule that fails sends its combinations twice, and once more for each step below.
constexpr double kTimesSent = 3;

// From all the rows of one combination in so many.
double estimate_combinations(Source& source, StepId step, const ColumnList& columns,
                             const Options& options) {
    const double rows = source.estimate(step).rows;
    const double modulus = std::max(kLeastModulus, 2 * rows / double(options.sample_rows));
    const RowFilter filter{columns, {}, std::uint64_t(modulus)};
    const CodedTable table = source.aggregates().sample(
        {step, columns, std::size_t(2 * rows / modulus) + 1, {&filter, 1}});
    const std::vector<ColumnPtr> parts(table.columns.begin(), table.columns.end());
    return modulus * (combined_column(table.rows, parts)->code_limit - 1);
}

}  // namespace

bool is_cheaper_on_shards(const PlanIndex& tree, Source& source, const Options& options,
                          std::span<const Rule> rules) {
    const StepId root = tree.plan().root;
    ColumnList needed;
    std::map<std::vector<Position>, ColumnList> spanning;
    for (const Rule& rule : rules) {
        const ColumnList columns = tree.columns_of(root, rule.outputs());
        add_each_once(needed, columns);
        if (!source.aggregates().has_local_groups(root, tree.columns_of(root, rule.lhs),
                                                  options.nulls)) {
            add_each_once(spanning[rule.lhs], columns);
        }
    }
    if (spanning.empty() || spanning.size() > kMostEstimates) {
        return spanning.empty();
    }
    try {
        double cells = 0;
        for (const auto& [lhs, columns] : spanning) {
            if (!source.aggregates().prepare(root, columns)) {
                return false;
            }
            cells +=
                double(columns.size() + 1) * estimate_combinations(source, root, columns, options);
        }
        return kTimesSent * cells <= double(needed.size()) * source.estimate(root).rows;
    } catch (const ReadError&) {
        return false;
    } catch (const LimitExceeded&) {
        return true;
    }
}

}  // namespace infine
