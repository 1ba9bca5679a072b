// Mines each table on the columns that reach the result, and follows its dependencies upwards.
//
// A dependency is broken if it fails on the result, subsumed if it also holds there with one column
// less on the left, and otherwise kept. These variants are validated in one batch on the result,
// and then on each step down the path to the table, for as long as the outcome stays the same.
#include "core/questions/base_dependencies.h"

#include <array>
#include <cassert>

#include "core/loading/loader.h"
#include "core/provenance/step_tester.h"
#include "core/search/miner.h"

namespace infine {
namespace {

// A Path lists the steps from the top down to a table.
using Path = std::vector<StepId>;

void find_tables(const PlanIndex& tree, Path& path, std::vector<Path>& found) {
    const Step& step = tree.step(path.back());
    if (step.op == Operator::kTable) {
        found.push_back(path);
    }
    for (const StepId input : step.inputs) {
        path.push_back(input);
        find_tables(tree, path, found);
        path.pop_back();
    }
}

DependencyList mine_table(QueryContext& query, StepId table) {
    std::vector<Position> outputs = query.tree.all_outputs();
    std::erase_if(outputs,
                  [&](Position at) { return query.tree.column_of(table, at) == kNoColumn; });
    if (outputs.empty()) {
        return {};
    }
    const StepRelationPtr rows = query.loader.load(table, query.tree.output_columns(table));
    query.progress.step = table;
    std::vector<Position> left;
    return query.mine(*rows, [&](DependencyList& found) {
        mine_dependencies(query.workspace, *rows, query.tree.columns_of(table, outputs),
                          query.options.max_lhs, [&](Positions lhs, Position rhs) {
                              left.clear();
                              for (const Position position : lhs) {
                                  left.push_back(outputs[position]);
                              }
                              query.collect(found, left, outputs[rhs]);
                          });
    });
}

// Lists each dependency, followed by its variants with one column less on the left.
struct Variants {
    explicit Variants(const DependencyList& dependencies) {
        std::vector<Position> smaller;
        InterruptThrottle throttle;
        for (std::uint32_t index = 0; index < dependencies.size(); ++index) {
            const Positions lhs = dependencies.lhs(index);
            throttle.advance(16 * (lhs.size() + 1));
            list.add(lhs, dependencies.rhs(index));
            for (std::size_t dropped = 0; dropped < lhs.size(); ++dropped) {
                smaller.assign(lhs.begin(), lhs.end());
                smaller.erase(smaller.begin() + std::ptrdiff_t(dropped));
                list.add(smaller, dependencies.rhs(index));
            }
            extend(starts, 1, std::uint32_t(list.size()));
        }
    }

    Batch of(const Batch& dependencies) const {
        Batch variants;
        for_each_index(dependencies.size(), [&](std::size_t at) {
            for (auto variant = starts[dependencies[at]]; variant < starts[dependencies[at] + 1];
                 ++variant) {
                extend(variants, 1, variant);
            }
        });
        return variants;
    }

    Fate fate(std::uint32_t index, const Batch& holding) const {
        assert(index + 1 < starts.size());
        const auto first = std::ranges::lower_bound(holding, starts[index]);
        const auto count = std::lower_bound(first, holding.end(), starts[index + 1]) - first;
        if (count == 0) {
            return Fate::kBroken;
        }
        return count == 1 ? Fate::kKept : Fate::kSubsumed;
    }

    DependencyList list;
    Vec<std::uint32_t> starts{0};
};

Batch holding_on_view(Workspace& workspace, const LoadedResult& view,
                      const DependencyList& variants) {
    return BatchTester(workspace, *view.rows, view.columns)
        .holding(all_of(variants), [&](std::uint32_t index, ColumnList& lhs) {
            for (const Position position : variants.lhs(index)) {
                lhs.push_back(view.columns[position]);
            }
            return view.columns[variants.rhs(index)];
        });
}

Vec<Outcome> follow(QueryContext& query, const LoadedResult& view, const Path& path,
                    const DependencyList& dependencies) {
    const Variants variants(dependencies);
    const Batch at_top = until_confirmed(
        *view.rows, [&] { return holding_on_view(query.workspace, view, variants.list); });
    auto outcomes = filled<Vec<Outcome>>(dependencies.size());
    Batch open;
    for_each_index(outcomes.size(), [&](std::size_t index) {
        outcomes[index].fate = variants.fate(std::uint32_t(index), at_top);
        if (outcomes[index].fate != Fate::kKept) {
            outcomes[index].changed_at = path.front();
            extend(open, 1, std::uint32_t(index));
        }
    });

    StepTester tester(query, variants.list);
    for (std::size_t depth = 1; depth + 1 < path.size() && !open.empty(); ++depth) {
        const StepId id = path[depth];
        query.progress.step = id;
        const Operator op = query.tree.step(id).op;
        const Batch holding = tester.holding_on(id, variants.of(open));
        Batch still_open;
        for_each_index(open.size(), [&](std::size_t at) {
            Outcome& outcome = outcomes[open[at]];
            if (variants.fate(open[at], holding) == outcome.fate) {
                extend(still_open, 1, open[at]);
                // Every dependency looks broken on a step that cannot be evaluated by itself, so a
                // break is blamed only on an operator that can cause one.
                if (outcome.fate == Fate::kSubsumed || !keeps_dependencies(op, 0) ||
                    !keeps_dependencies(op, 1)) {
                    outcome.changed_at = id;
                }
            }
        });
        open = std::move(still_open);
    }
    return outcomes;
}

}  // namespace

std::string_view name_of(Fate fate) {
    constexpr auto kNames = std::to_array<std::string_view>({"kept", "subsumed", "broken"});
    return kNames.at(static_cast<std::size_t>(fate));
}

std::vector<TableDependencies> base_dependencies(QueryContext& query) {
    std::vector<Path> paths;
    Path from_top{query.plan.root};
    find_tables(query.tree, from_top, paths);
    const LoadedResult view = load_result(query.tree, query.loader, query.tree.all_outputs());
    std::vector<TableDependencies> tables;
    for (const Path& path : paths) {
        TableDependencies table{path.back(), mine_table(query, path.back()), {}};
        table.outcomes = follow(query, view, path, table.dependencies);
        tables.push_back(std::move(table));
    }
    return tables;
}

}  // namespace infine
