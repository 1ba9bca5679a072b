// The loader keeps one relation for each step, and replaces it when a caller needs a column that it
// lacks. It uses the first of these ways that works.
//
// 1. The step stays in the database, if the strategy says so. Under Strategy::kAuto, so does a
// sharded step that is needed only for provenance, or for rules that are cheaper to validate there.
//
// 2. The step is derived from its inputs' relations, unless the CostModel prefers reading.
//
// 3. The database runs the step, and its rows are coded.
//
// 4. Under Strategy::kAuto, the step stays in the database after all if its rows do not fit.
#include "core/loading/loader.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/database/sampled_relation.h"
#include "core/loading/cost_model.h"
#include "core/relations/derive.h"
#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"

namespace infine {
namespace {

// Validation needs at least as much further memory as this many columns of the step.
constexpr std::size_t kWorkingColumns = 3;

// If the steps cannot be read, the query's original text is read instead, as a single step.
LoadedResult load_with(const PlanIndex& tree, Loader& loader, Positions outputs,
                       ColumnList needed) {
    const Plan& plan = tree.plan();
    LoadedResult view{nullptr, tree.columns_of(plan.root, outputs)};
    try {
        if (!loader.options().reads_as_written) {
            add_each_once(needed, view.columns);
            view.rows = loader.load(plan.root, needed);
            return view;
        }
    } catch (const ReadError&) {
        if (tree.step(plan.root).inputs.empty()) {
            throw;
        }
    }
    view.columns.clear();
    for (const Position output : outputs) {
        view.columns.push_back(plan.outputs[output].as_written);
    }
    needed.clear();
    add_each_once(needed, view.columns);
    view.rows = loader.load(plan.as_written, needed);
    return view;
}

}  // namespace

Loader::Loader(const PlanIndex& tree, Source& source, const Options& options, Progress& progress,
               Workspace& workspace)
    : tree_(tree),
      source_(source),
      options_(options),
      progress_(progress),
      workspace_(workspace),
      costs_(tree, source),
      relations_(tree.plan().steps.size()),
      in_memory_(relations_.size()) {
    for (StepId id = 0; id < relations_.size(); ++id) {
        workspace.stats(id).test_phase =
            only_drops_rows(tree.step(id).op) ? Phase::kUpstage : Phase::kMine;
    }
}

bool Loader::is_on_shards(StepId id, Columns columns) {
    return source_.aggregates().is_sharded(id) && source_.aggregates().is_foreign(id, columns);
}

void Loader::expect(std::span<const Rule> rules) {
    tests_on_shards_ = options_.strategy == Strategy::kAuto && !options_.reads_as_written &&
                       is_on_shards(tree_.plan().root, {}) &&
                       is_cheaper_on_shards(tree_, source_, options_, rules);
}

StepRelationPtr Loader::loaded(StepId id, Columns columns) const {
    const StepRelationPtr& relation = relations_[id];
    const auto is_there = [&](ColumnId column) { return relation->has(column); };
    return relation != nullptr && std::ranges::all_of(columns, is_there) ? relation : nullptr;
}

StepRelationPtr Loader::load(StepId id, Columns columns) {
    return load_while(id, columns, nullptr);
}

StepRelationPtr Loader::load_while(StepId id, Columns columns, const WantsMore& wants_more) {
    if (StepRelationPtr known = loaded(id, columns)) {
        return known;
    }
    const ScopedTimer timer(workspace_.stats(id), Phase::kRead);
    const bool is_auto = options_.strategy == Strategy::kAuto;
    if (options_.strategy == Strategy::kDatabase ||
        (is_auto && (tests_on_shards_ || id != tree_.plan().root) && is_on_shards(id, columns))) {
        if (StepRelationPtr sampled = leave_in_database(id, columns)) {
            return sampled;
        }
    }
    try {
        return load_in_memory(id, columns, wants_more);
    } catch (const LimitExceeded& exceeded) {
        if (!is_auto || !exceeded.is_avoidable_in_database()) {
            throw;
        }
        release_below(id);
        if (StepRelationPtr sampled = leave_in_database(id, columns)) {
            return sampled;
        }
        throw;
    }
}

StepRelationPtr Loader::leave_in_database(StepId id, Columns columns) {
    if (!source_.aggregates().prepare(id, columns)) {
        return nullptr;
    }
    progress_.step = id;
    auto sampled =
        std::make_shared<SampledRelation>(tree_, source_, id, columns, options_, workspace_);
    sampled->has_fewer_than_two_rows();  // This fetches the sample while reading is timed.
    workspace_.stats(id).strategy = Strategy::kDatabase;
    in_memory_[id] = nullptr;
    return relations_[id] = sampled;
}

void Loader::release_below(StepId id) {
    for (const StepId input : tree_.step(id).inputs) {
        relations_[input] = in_memory_[input] = nullptr;
        release_below(input);
    }
    workspace_.free_dead_caches();
}

MemoryRelationPtr Loader::load_in_memory(StepId id, Columns columns, const WantsMore& wants_more) {
    assert(in_memory_[id] == nullptr || in_memory_[id] == relations_[id]);
    if (in_memory_[id] != nullptr && loaded(id, columns) != nullptr) {
        return in_memory_[id];
    }
    const ScopedTimer timer(workspace_.stats(id), Phase::kRead);
    MemoryRelationPtr relation;
    try {
        // A read can stop early, whereas deriving needs all of the input.
        const Step& step = tree_.step(id);
        const bool streams = wants_more && step.op == Operator::kSelection &&
                             tree_.step(step.inputs[0]).op == Operator::kTable &&
                             relations_[step.inputs[0]] == nullptr;
        relation = streams || costs_.prefers_reading(id, columns) ? nullptr : derive(id, columns);
    } catch (const ReadError&) {
        // The failing row may be one that this step drops, so reading the step may succeed.
        relation = nullptr;
    } catch (const LimitExceeded& exceeded) {
        // The inputs exceeded a limit, but the step may have fewer rows, so it is read instead.
        if (options_.strategy == Strategy::kMemory || !exceeded.is_avoidable_in_database()) {
            throw;
        }
        release_below(id);
    }
    if (relation == nullptr) {
        relation = read(id, columns, wants_more);
    }
    if (relation != nullptr) {
        relations_[id] = in_memory_[id] = relation;
    }
    if (relation != nullptr || !workspace_.stats(id).strategy) {
        workspace_.stats(id).strategy = Strategy::kMemory;
    }
    return relation;
}

MemoryRelationPtr Loader::derive(StepId id, Columns columns) {
    const Step& step = tree_.step(id);
    const auto per_input = split_columns(tree_, id, columns);
    if (!per_input || (has(step.op, kMerges) && options_.applies_distinct)) {
        return nullptr;
    }
    MemoryRelationPtr first = load_in_memory(step.inputs[0], (*per_input)[0], nullptr);
    if (is_join(step.op)) {
        const MemoryRelationPtr second = load_in_memory(step.inputs[1], (*per_input)[1], nullptr);
        progress_.step = id;
        return join(context(id), step, first, second, [&](Side side, std::uint64_t rows) {
            return costs_.is_worth_expanding(id, step.inputs[side], rows);
        });
    }
    // Repeated rows change no dependency, so DISTINCT passes them on.
    const std::optional<ColumnId> filter = step.filters[0];
    return filter ? first->select(context(id), *filter) : first;
}

MemoryRelationPtr Loader::read(StepId id, Columns columns, const WantsMore& wants_more) {
    ReadRequest request{id, {}, nullptr};
    for (const ColumnId column : columns) {
        request.columns.push_back(
            {column, options_.keeps_values || tree_.is_joined_above(id, column)});
    }
    if (options_.strategy == Strategy::kAuto) {
        request.max_expected_rows =
            memory_available() / (sizeof(Code) * (columns.size() + kWorkingColumns));
    }
    bool is_whole = true;
    if (wants_more) {
        request.wants_more = [&](const CodedTable& first_rows) {
            is_whole = wants_more(RowRelation(context(id), columns, first_rows));
            workspace_.free_dead_caches();
            return is_whole;
        };
    }
    progress_.step = id;
    const CodedTable table = source_.read(request);
    return is_whole ? std::make_shared<RowRelation>(context(id), columns, table) : nullptr;
}

LoadedResult load_result(const PlanIndex& tree, Loader& loader, Positions outputs) {
    return load_with(tree, loader, outputs, {});
}

LoadedResult load_result_for_provenance(const PlanIndex& tree, Loader& loader) {
    const StepId root = tree.plan().root;
    ColumnList needed = tree.output_columns(root);
    if (is_join(tree.step(root).op)) {
        add_each_once(needed, tree.inference_columns(root));
    }
    return load_with(tree, loader, tree.all_outputs(), std::move(needed));
}

LoadedResult load_result_with(const PlanIndex& tree, Loader& loader, Columns hidden) {
    ColumnList needed;
    std::ranges::copy_if(hidden, std::back_inserter(needed),
                         [&](ColumnId column) { return tree.exposes(tree.plan().root, column); });
    return load_with(tree, loader, tree.all_outputs(), std::move(needed));
}

std::uint64_t count_result_rows(const Plan& plan, Source& source, const LoadedResult& view) {
    const auto is_distinct = [](const Step& step) {
        return has(step.op, kMerges) && !step.is_run_whole;
    };
    if (view.rows->has_fewer_than_two_rows() || std::ranges::none_of(plan.steps, is_distinct)) {
        return view.rows->row_count();
    }
    try {
        return source.count_rows(plan.root);
    } catch (const ReadError&) {
        return source.count_rows(plan.as_written);
    }
}

}  // namespace infine
