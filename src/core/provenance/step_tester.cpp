// Validates a batch of dependencies on one step, and reads as little of the step as possible.
//
// A step that is already loaded is used as it is. Otherwise a table's unique indexes prove some
// dependencies, and any other step inherits the dependencies of inputs that it does not pad. For
// the rest, the step is streamed, and the read stops as soon as every dependency is refuted.
//
// A dependency that needs a column or a condition that raises an error on the step counts as not
// holding there. Answers are cached, so each dependency is decided at most once for each step.
#include "core/provenance/step_tester.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include "core/runtime/errors.h"

namespace infine {
namespace {

template <typename Action>
bool succeeds(Action action) {
    try {
        action();
        return true;
    } catch (const RowError&) {
        return false;
    }
}

}  // namespace

StepTester::StepTester(QueryContext& query, const DependencyList& dependencies)
    : tree_(query.tree),
      source_(query.source),
      loader_(query.loader),
      dependencies_(dependencies),
      caches_(query.plan.steps.size()) {}

Batch StepTester::carried_by(StepId id, const Batch& batch) const {
    return keep_if(batch, [&](std::size_t index) {
        return tree_.column_of(id, dependencies_.rhs(index)) != kNoColumn &&
               tree_.carries_outputs(id, dependencies_.lhs(index));
    });
}

Batch StepTester::holding_on(StepId id, const Batch& batch) {
    assert(std::ranges::is_sorted(batch));
    StepCache& cache = caches_[id];
    const Batch open = without(batch, cache.asked);
    if (!open.empty()) {
        cache.holding = union_of(cache.holding, decide(id, open));
        cache.asked = union_of(cache.asked, open);
    }
    return without(batch, without(batch, cache.holding));
}

Batch StepTester::decide(StepId id, const Batch& batch) {
    const ScopedTimer timer(loader_.workspace().stats(id));
    if (const StepRelationPtr relation = loader_.loaded(id, columns_of(id, batch))) {
        if (Batch holding; succeeds([&] { holding = test(id, *relation, batch); })) {
            return holding;
        }
    }
    const Batch known =
        tree_.step(id).op == Operator::kTable ? proven_by_keys(id, batch) : inherited(id, batch);
    return union_of(known, read_and_test(id, without(batch, known)));
}

// What holds on an input that is not padded holds on the step, which then need not be read.
Batch StepTester::inherited(StepId id, const Batch& batch) {
    const Step& step = tree_.step(id);
    Batch holding;
    for (Side side = 0; side < step.inputs.size(); ++side) {
        if (keeps_dependencies(step.op, side) && !step.is_run_whole) {
            const StepId input = step.inputs[side];
            const Batch open = carried_by(input, without(batch, holding));
            holding = union_of(holding, holding_on(input, open));
        }
    }
    return holding.empty() || is_error_free(id) ? holding : Batch();
}

// Whether the step's conditions are known to raise no error.
bool StepTester::is_error_free(StepId id) {
    const Step& step = tree_.step(id);
    std::optional<bool>& known = caches_[id].is_error_free;
    if (!known && step.is_run_whole) {
        known = succeeds([&] { source_.count_rows(id); });
    }
    if (!known) {
        // Counting a step's rows evaluates its conditions but not its computed columns, so a count
        // cannot show that a computation is free of errors.
        const auto can_be_counted = [&] {
            return step.op != Operator::kComputation && succeeds([&] { source_.count_rows(id); });
        };
        known =
            std::ranges::all_of(step.inputs, [&](StepId input) { return is_error_free(input); }) &&
            (step.is_infallible || step.op == Operator::kTable ||
             (step.op != Operator::kComputation && loader_.loaded(id, {}) != nullptr) ||
             can_be_counted());
    }
    return *known;
}

Batch StepTester::proven_by_keys(StepId id, const Batch& batch) {
    const std::vector<ColumnList> keys = source_.proven_keys(id);
    return keep_if(batch, [&](std::size_t index) {
        const ColumnList lhs = tree_.columns_of(id, dependencies_.lhs(index));
        return std::ranges::any_of(keys, [&](Columns key) { return contains_all(lhs, key); });
    });
}

// Most dependencies that fail on a step do so within its first rows.
Batch StepTester::read_and_test(StepId id, Batch batch) {
    const auto wants_more = [&](const Relation& first_rows) {
        batch = test(id, first_rows, batch);
        return !batch.empty();
    };
    while (!batch.empty()) {
        Batch holding;
        const auto read = [&] {
            const StepRelationPtr relation =
                loader_.load_while(id, columns_of(id, batch), wants_more);
            holding = relation == nullptr ? Batch() : test(id, *relation, batch);
        };
        if (succeeds(read)) {
            return holding;
        }
        Batch rest = testable(id, batch);
        batch = rest.size() < batch.size() ? std::move(rest) : Batch();
    }
    return batch;
}

// Returns the dependencies that need no column which raises an error on this step.
Batch StepTester::testable(StepId id, const Batch& batch) {
    if (!succeeds([&] { source_.count_rows(id); })) {
        return {};
    }
    ColumnList failing;
    for (const ColumnId column : columns_of(id, batch)) {
        if (!succeeds([&] { loader_.load(id, ColumnList{column}); })) {
            failing.push_back(column);
        }
    }
    const auto fails = [&](Position output) {
        return contains(failing, tree_.column_of(id, output));
    };
    return keep_if(batch, [&](std::size_t index) {
        return !fails(dependencies_.rhs(index)) &&
               std::ranges::none_of(dependencies_.lhs(index), fails);
    });
}

Batch StepTester::test(StepId id, const Relation& relation, const Batch& batch) const {
    const auto describe = [&](std::uint32_t index, ColumnList& lhs) {
        for (const Position output : dependencies_.lhs(index)) {
            lhs.push_back(tree_.column_of(id, output));
        }
        return tree_.column_of(id, dependencies_.rhs(index));
    };
    BatchTester tester(loader_.workspace(), relation, columns_of(id, batch));
    return until_confirmed(relation, [&] { return tester.holding(batch, describe); });
}

ColumnList StepTester::columns_of(StepId id, const Batch& batch) const {
    std::vector<bool> is_used(tree_.plan().outputs.size());
    for_each_index(batch.size(), [&](std::size_t at) {
        is_used[dependencies_.rhs(batch[at])] = true;
        for (const Position output : dependencies_.lhs(batch[at])) {
            is_used[output] = true;
        }
    });
    ColumnList columns;
    for (std::size_t output = 0; output < is_used.size(); ++output) {
        if (is_used[output]) {
            add_once(columns, tree_.column_of(id, Position(output)));
        }
    }
    return columns;
}

}  // namespace infine
