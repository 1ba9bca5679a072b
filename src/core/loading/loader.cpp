#include "core/loading/loader.h"

#include <algorithm>

#include "core/database/sampled_relation.h"
#include "core/loading/column_shares.h"
#include "core/loading/shard_costs.h"
#include "core/relations/derive.h"
#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"

namespace infine {
namespace {

// Testing a step takes at least as much memory again as this many of its columns.
constexpr std::size_t kWorkingColumns = 3;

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

RelationPtr Loader::loaded(StepId id, Columns columns) const {
    const RelationPtr& relation = relations_[id];
    const auto is_there = [&](ColumnId column) { return relation->has(column); };
    return relation != nullptr && std::ranges::all_of(columns, is_there) ? relation : nullptr;
}

RelationPtr Loader::load(StepId id, Columns columns) {
    return load_while(id, columns, nullptr);
}

RelationPtr Loader::load_while(StepId id, Columns columns, const WantsMore& wants_more) {
    if (RelationPtr known = loaded(id, columns)) {
        return known;
    }
    const ScopedTimer charge(workspace_.stats(id), Phase::kRead);
    const bool is_auto = options_.strategy == Strategy::kAuto;
    if (options_.strategy == Strategy::kDatabase ||
        (is_auto && (tests_on_shards_ || id != tree_.plan().root) && is_on_shards(id, columns))) {
        if (RelationPtr sampled = leave_in_database(id, columns)) {
            return sampled;
        }
    }
    try {
        return load_in_memory(id, columns, wants_more);
    } catch (const LimitExceeded& exceeded) {
        if (!is_auto || !exceeded.is_of_rows_in_memory()) {
            throw;
        }
        release_below(id);
        if (RelationPtr sampled = leave_in_database(id, columns)) {
            return sampled;
        }
        throw;
    }
}

RelationPtr Loader::leave_in_database(StepId id, Columns columns) {
    if (!source_.aggregates().prepare(id, columns)) {
        return nullptr;
    }
    progress_.step = id;
    auto sampled =
        std::make_shared<SampledRelation>(tree_, source_, id, columns, options_, workspace_);
    sampled->has_fewer_than_two_rows();  // Fetches the first rows, as a part of reading.
    workspace_.stats(id).strategy = Strategy::kDatabase;
    in_memory_[id] = nullptr;
    return relations_[id] = sampled;
}

void Loader::release_below(StepId id) {
    for (const StepId input : tree_.step(id).inputs) {
        relations_[input] = in_memory_[input] = nullptr;
        release_below(input);
    }
    workspace_.tidy();
}

MemoryRelationPtr Loader::load_in_memory(StepId id, Columns columns, const WantsMore& wants_more) {
    if (in_memory_[id] != nullptr && loaded(id, columns) != nullptr) {
        return in_memory_[id];
    }
    const ScopedTimer charge(workspace_.stats(id), Phase::kRead);
    MemoryRelationPtr relation;
    try {
        // A read can stop early, whereas deriving needs all of the input.
        const Step& step = tree_.step(id);
        const bool streams = wants_more && step.op == Operator::kSelection &&
                             tree_.step(step.inputs[0]).op == Operator::kTable &&
                             relations_[step.inputs[0]] == nullptr;
        relation = streams || costs_.prefers_reading(id, columns) ? nullptr : derive(id, columns);
    } catch (const ReadError&) {
        // The row may be one that this step drops, so the database may still be able to run it.
        relation = nullptr;
    } catch (const LimitExceeded& exceeded) {
        // The step may have fewer rows than its inputs.
        if (options_.strategy == Strategy::kMemory || !exceeded.is_of_rows_in_memory()) {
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
    const auto shares = split_columns(tree_, id, columns);
    if (!shares || (has(step.op, kMerges) && options_.applies_distinct)) {
        return nullptr;
    }
    MemoryRelationPtr first = load_in_memory(step.inputs[0], (*shares)[0], nullptr);
    if (is_join(step.op)) {
        const MemoryRelationPtr second = load_in_memory(step.inputs[1], (*shares)[1], nullptr);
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
            workspace_.tidy();
            return is_whole;
        };
    }
    progress_.step = id;
    const CodedTable table = source_.read(request);
    return is_whole ? std::make_shared<RowRelation>(context(id), columns, table) : nullptr;
}

}  // namespace infine
