#include "core/provenance/tracer.h"

#include <numeric>
#include <utility>

#include "core/provenance/inference_rules.h"
#include "core/provenance/kinds.h"
#include "core/runtime/errors.h"

namespace infine {

Tracer::Tracer(QueryContext& query, const DependencyList& dependencies)
    : tree_(query.tree),
      loader_(query.loader),
      dependencies_(dependencies),
      max_lhs_(query.options.max_lhs),
      progress_(query.progress),
      tester_(query, dependencies) {}

Vec<Provenance> Tracer::trace() {
    provenance_ = filled<Vec<Provenance>>(dependencies_.size());
    trace(tree_.plan().root, all_of(dependencies_));
    return std::move(provenance_);
}

void Tracer::trace(StepId id, Batch batch) {
    const Step& step = tree_.step(id);
    for (const StepId input : inputs_to_trace(step)) {
        progress_.step = input;
        Batch below = tester_.carried_by(input, batch);
        if (!below.empty() && !has_same_rows(id, input)) {
            below = tester_.holding_on(input, below);
        }
        if (!below.empty()) {
            batch = without(batch, below);
            trace(input, std::move(below));
        }
    }
    progress_.step = id;
    if (is_join(step.op)) {
        settle_at_join(id, batch);
    } else {
        std::vector<Position> outputs;
        for_each_index(batch.size(), [&](std::size_t at) {
            const Positions lhs = dependencies_.lhs(batch[at]);
            outputs.assign(lhs.begin(), lhs.end());
            outputs.push_back(dependencies_.rhs(batch[at]));
            provenance_[batch[at]] = {id, kind_at(tree_, id, outputs)};
        });
    }
}

// Whether the step has all of the input's rows and no others, however often.
bool Tracer::has_same_rows(StepId id, StepId input) const {
    if (passes_all_rows(tree_.step(id).op)) {
        return true;
    }
    const RelationPtr relation = loader_.loaded(id, {});
    const RelationPtr below = loader_.loaded(input, {});
    if (relation == nullptr || below == nullptr || relation == below) {
        return below != nullptr && relation == below;
    }
    const Step& step = tree_.step(id);
    return is_join(step.op) &&
           relation->preserves_input(loader_.workspace(), input == step.inputs[0] ? 0 : 1, *below);
}

void Tracer::settle_at_join(StepId id, const Batch& batch) {
    const Step& join = tree_.step(id);
    const Batch left = tester_.carried_by(join.inputs[0], batch);
    const Batch right = tester_.carried_by(join.inputs[1], without(batch, left));
    const Batch across = without(without(batch, left), right);
    settle(id, left, Kind::kUpstagedLeft);
    settle(id, right, Kind::kUpstagedRight);
    settle(id, across, Kind::kJoin);
    if (across.empty()) {
        return;
    }

    const ScopedTimer charge(loader_.workspace().stats(id), Phase::kInfer);
    try {
        while (!mark_inferred(id, across)) {
            settle(id, across, Kind::kJoin);
        }
    } catch (const RowError&) {
        // What the rules need cannot be tested, and so does not hold.
        settle(id, across, Kind::kJoin);
    }
}

// Returns false if that has to be done again.
bool Tracer::mark_inferred(StepId id, const Batch& batch) {
    // Among many dependencies, some will need rule 2, and the join should be read only once.
    InferenceRules rules(
        tree_, id, loader_,
        dependencies_.size() == 1 ? tester_.columns_of(id, batch) : tree_.inference_columns(id),
        max_lhs_);
    settle(id, rules.inferred(dependencies_, batch), Kind::kInferred);
    return rules.confirm();
}

void Tracer::settle(StepId id, const Batch& batch, Kind kind) {
    for_each_index(batch.size(), [&](std::size_t at) { provenance_[batch[at]] = {id, kind}; });
}

}  // namespace infine
