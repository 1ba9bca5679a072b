#include "core/questions/base_dependencies.h"

#include <gtest/gtest.h>

#include "core/questions/check.h"
#include "unit/support/random_view.h"

namespace infine::model {
namespace {

Fate fate_on(const RandomView& view, StepId step, Positions lhs, Position rhs) {
    const Table rows = view.database.rows(step, view.outputs);
    for (const Position dropped : lhs) {
        std::vector<Position> smaller(lhs.begin(), lhs.end());
        std::erase(smaller, dropped);
        if (holds(rows, smaller, rhs, view.options.nulls)) {
            return Fate::kSubsumed;
        }
    }
    return holds(rows, lhs, rhs, view.options.nulls) ? Fate::kKept : Fate::kBroken;
}

// The lowest step above the table from which the fate is that on the view.
std::optional<StepId> changed_at(const RandomView& view, const PlanIndex& tree, StepId table,
                                 Positions lhs, Position rhs) {
    const Fate fate = fate_on(view, view.root, lhs, rhs);
    std::optional<StepId> lowest;
    for (StepId id = view.root; fate != Fate::kKept && fate_on(view, id, lhs, rhs) == fate;) {
        lowest = id;
        id = *std::ranges::find_if(tree.step(id).inputs,
                                   [&](StepId input) { return tree.includes(input, table); });
    }
    return lowest;
}

std::set<Dependency> own_dependencies(const RandomView& view, StepId table) {
    auto found = minimal_dependencies(view.database.rows(table, view.outputs), view.outputs.size(),
                                      view.options);
    const auto is_foreign = [&](Position output) {
        return !contains(view.database.columns(table), view.outputs[output]);
    };
    std::erase_if(found, [&](const Dependency& dependency) {
        return is_foreign(dependency.second) || std::ranges::any_of(dependency.first, is_foreign);
    });
    return found;
}

TEST(BaseDependencies, AgreeWithTheDefinitionOnRandomViews) {
    for (unsigned seed = 0; seed < 600; ++seed) {
        SCOPED_TRACE(seed);
        RandomView view(seed);
        Progress progress;
        QueryContext query(view.database.plan(), view.database, view.options, progress);
        for (const auto& [table, found, outcomes] : base_dependencies(query)) {
            ASSERT_EQ(as_set(found), own_dependencies(view, table));
            for (std::size_t at = 0; at < found.size(); ++at) {
                ASSERT_EQ(outcomes[at].fate,
                          fate_on(view, view.root, found.lhs(at), found.rhs(at)));
                const auto step = changed_at(view, query.tree, table, found.lhs(at), found.rhs(at));
                ASSERT_EQ(outcomes[at].changed_at, step);
                ASSERT_EQ(
                    check(query, {{found.lhs(at).begin(), found.lhs(at).end()}, found.rhs(at)})
                        .broken_at,
                    outcomes[at].fate == Fate::kBroken ? step : std::nullopt);
            }
        }
    }
}

}  // namespace
}  // namespace infine::model
