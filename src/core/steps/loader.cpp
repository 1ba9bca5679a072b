#include "core/steps/loader.h"

#include <algorithm>

#include "core/database/remote.h"
#include "core/relations/flat.h"
#include "core/relations/operators.h"
#include "core/runtime/errors.h"
#include "core/steps/column_shares.h"

namespace infine {
namespace {

// Testing a step takes at least as much memory again as this many of its columns.
constexpr std::size_t kWorkingColumns = 3;

}  // namespace

Loader::Loader(const StepTree& tree, Source& source, const Options& options, Progress& progress)
    : tree_(tree),
      source_(source),
      options_(options),
      progress_(progress),
      costs_(tree, source),
      tallies_(tree.plan().steps.size()),
      relations_(tree.plan().steps.size()) {
    for (StepId id = 0; id < tallies_.size(); ++id) {
        const Operator op = tree.step(id).op;
        if (op == Operator::kSelection || op == Operator::kSemiJoin || op == Operator::kAntiJoin) {
            tallies_[id].test_phase = Phase::kUpstage;
        }
    }
}

void Loader::time_with(Stopwatch& stopwatch) {
    for (Tally& tally : tallies_) {
        tally.stopwatch = &stopwatch;
    }
}

RelationPtr Loader::loaded(StepId id, Columns columns) const {
    const RelationPtr& relation = relations_[id];
    const auto is_there = [&](ColumnId column) { return relation->has(column); };
    return relation != nullptr && std::ranges::all_of(columns, is_there) ? relation : nullptr;
}

RelationPtr Loader::load(StepId id, Columns columns) {
    return load_while(id, columns, nullptr);
}

RelationPtr Loader::load_while(StepId id, Columns columns,
                               const std::function<bool(Relation&)>& wants_more) {
    if (RelationPtr known = loaded(id, columns)) {
        return known;
    }
    const Charge charge(tallies_[id], Phase::kRead);
    const bool is_auto = options_.strategy == Strategy::kAuto;
    if (options_.strategy == Strategy::kDatabase ||
        (is_auto && source_.aggregates().is_sharded(id))) {
        if (RelationPtr remote = leave_in_database(id, columns)) {
            return remote;
        }
    }
    try {
        return load_in_memory(id, columns, wants_more);
    } catch (const LimitExceeded& exceeded) {
        if (!is_auto || !exceeded.is_of_rows_in_memory()) {
            throw;
        }
        release_below(id);
        if (RelationPtr remote = leave_in_database(id, columns)) {
            return remote;
        }
        throw;
    }
}

RelationPtr Loader::leave_in_database(StepId id, Columns columns) {
    if (!source_.aggregates().prepare(id, columns)) {
        return nullptr;
    }
    progress_.step = id;
    auto remote = std::make_shared<Remote>(tree_, source_, id, columns, options_, tallies_);
    remote->has_fewer_than_two_rows();  // Fetches the first rows, as a part of reading.
    tallies_[id].strategy = Strategy::kDatabase;
    return relations_[id] = remote;
}

void Loader::release_below(StepId id) {
    for (const StepId input : tree_.step(id).inputs) {
        relations_[input] = nullptr;
        release_below(input);
    }
}

RelationPtr Loader::load_in_memory(StepId id, Columns columns,
                                   const std::function<bool(Relation&)>& wants_more) {
    if (RelationPtr known = loaded(id, columns);
        known != nullptr && tallies_[id].strategy == Strategy::kMemory) {
        return known;
    }
    const Charge charge(tallies_[id], Phase::kRead);
    RelationPtr relation;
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
        relations_[id] = relation;
    }
    if (relation != nullptr || !tallies_[id].strategy) {
        tallies_[id].strategy = Strategy::kMemory;
    }
    return relation;
}

RelationPtr Loader::derive(StepId id, Columns columns) {
    const Step& step = tree_.step(id);
    const auto shares = share_out(tree_, id, columns);
    if (!shares || (step.op == Operator::kDistinct && options_.applies_distinct)) {
        return nullptr;
    }
    RelationPtr first = load_in_memory(step.inputs[0], (*shares)[0], nullptr);
    if (is_join(step.op)) {
        const RelationPtr second = load_in_memory(step.inputs[1], (*shares)[1], nullptr);
        progress_.step = id;
        return join(context(id), step, first, second, [&](Side side, std::uint64_t rows) {
            return costs_.is_worth_expanding(id, step.inputs[side], rows);
        });
    }
    // Repeated rows change no dependency, so DISTINCT passes them on.
    const std::optional<ColumnId> filter = step.filters[0];
    return filter ? select(context(id), first, *filter) : first;
}

RelationPtr Loader::read(StepId id, Columns columns,
                         const std::function<bool(Relation&)>& wants_more) {
    ReadRequest request{id, {}, nullptr};
    for (const ColumnId column : columns) {
        request.columns.push_back({column, tree_.is_joined_above(id, column)});
    }
    if (options_.strategy == Strategy::kAuto) {
        request.max_expected_rows =
            memory_available() / (sizeof(Code) * (columns.size() + kWorkingColumns));
    }
    bool is_whole = true;
    if (wants_more) {
        request.wants_more = [&](const CodedTable& first_rows) {
            Flat prefix(context(id), columns, first_rows);
            return is_whole = wants_more(prefix);
        };
    }
    progress_.step = id;
    const CodedTable table = source_.read(request);
    return is_whole ? std::make_shared<Flat>(context(id), columns, table) : nullptr;
}

}  // namespace infine
