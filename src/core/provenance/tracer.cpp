// The provenance walk gives each dependency of the result a step and a kind. All dependencies start
// at the top step and go down together, so that each step is read for a whole batch.
//
// At each step, each input in turn takes the dependencies whose columns it carries and that hold on
// it, as StepTester decides. The remaining dependencies start at this step, and get the kind of its
// operator. Every dependency of a batch thus holds on the step that the batch has reached.
//
// At a join, a dependency within one input is "upstaged". A dependency across the inputs is
// "inferred" if one of two rules derives it, and is otherwise a "join" dependency. Call the input
// with the right side far, and the other near.
//
// Rule 1 is transitivity. The left side reaches the join columns that it determines on either side,
// and crosses an equality where one column determines the other. The far columns that it has or
// reaches must determine the right side.
//
// Rule 2 is refinement. The far join columns determine the right side, and the left side is a
// proper subset of a minimal near determinant of the join columns. Only this rule needs a search,
// which runs at most once for each side.
#include "core/provenance/tracer.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>
#include <optional>
#include <utility>

#include "core/runtime/errors.h"
#include "core/search/batch_tester.h"
#include "core/search/miner.h"
#include "core/search/set_indexes.h"

namespace infine {
namespace {

std::vector<Position> positions_in(Columns all, Columns some) {
    std::vector<Position> positions;
    for (std::size_t position = 0; position < all.size(); ++position) {
        if (contains(some, all[position])) {
            positions.push_back(Position(position));
        }
    }
    return positions;
}

// Applies the two rules of inference to the rows of one join.
class InferenceRules {
  public:
    // Loads the join on its join columns and `columns`. Rule 2 may later load the rest of
    // inference_columns(). Either load throws RowError if the join cannot be evaluated.
    InferenceRules(const PlanIndex& tree, StepId join, Loader& loader, ColumnList columns,
                   std::size_t max_lhs);

    // Returns the inferred part of `batch`, whose dependencies hold on the join and span both
    // inputs.
    Batch inferred(const DependencyList& dependencies, const Batch& batch);
    // Confirms the answers so far, as Relation::confirm() does.
    bool confirm() {
        return rows_->confirm() && (all_columns_ == nullptr || all_columns_->confirm());
    }

  private:
    bool holds(Columns lhs, ColumnId rhs) { return rows_->holds(loader_.workspace(), lhs, rhs); }
    void reach(const DependencyList& dependencies, const Batch& batch);
    void list_reached(Side side, Positions lhs, std::uint32_t index, ColumnList& columns) const;
    std::size_t flag_of(std::uint32_t index, Side side, std::size_t pair) const {
        return (2 * std::size_t{index} + side) * keys_[0].size() + pair;
    }
    bool refines(Side near, Positions lhs, ColumnId rhs);
    SupersetIndex& determinants(Side side);

    const PlanIndex& tree_;
    StepId id_;
    const Step& join_;
    Loader& loader_;
    StepRelationPtr rows_;
    StepRelationPtr all_columns_;
    std::size_t max_lhs_;
    // Equality i of the join compares keys_[0][i] with keys_[1][i].
    std::array<ColumnList, 2> keys_;
    // Each side's output and join columns, and the minimal determinants of its join columns.
    std::array<ColumnList, 2> columns_;
    std::array<std::optional<SupersetIndex>, 2> determinants_;
    std::optional<BatchTester> tester_;
    // For each dependency, side and pair of join columns, whether rule 1 has reached that column.
    Vec<bool> is_reached_;
};

InferenceRules::InferenceRules(const PlanIndex& tree, StepId join, Loader& loader,
                               ColumnList columns, std::size_t max_lhs)
    : tree_(tree),
      id_(join),
      join_(tree.step(join)),
      loader_(loader),
      max_lhs_(max_lhs),
      keys_{tree.join_columns(join, 0), tree.join_columns(join, 1)},
      columns_{tree.side_columns(join, 0), tree.side_columns(join, 1)} {
    add_each_once(columns, keys_[0]);
    add_each_once(columns, keys_[1]);
    rows_ = loader.load(join, columns);
    tester_.emplace(loader.workspace(), *rows_, std::move(columns));
}

Batch InferenceRules::inferred(const DependencyList& dependencies, const Batch& batch) {
    reach(dependencies, batch);
    Batch found;
    for (const Side far : kSides) {
        const auto target = [&](std::uint32_t index) {
            return tree_.column_of(join_.inputs[far], dependencies.rhs(index));
        };
        const Batch open = keep_if(without(batch, found),
                                   [&](std::uint32_t index) { return target(index) != kNoColumn; });
        const Batch transitive = tester_->holding(open, [&](std::uint32_t index, ColumnList& lhs) {
            list_reached(far, dependencies.lhs(index), index, lhs);
            return target(index);
        });
        const Batch refined = keep_if(without(open, transitive), [&](std::uint32_t index) {
            return refines(other(far), dependencies.lhs(index), target(index));
        });
        found = union_of(found, union_of(transitive, refined));
    }
    return found;
}

// Computes for rule 1 the join columns on each side that each left side reaches, as a fixed point.
void InferenceRules::reach(const DependencyList& dependencies, const Batch& batch) {
    is_reached_.assign(2 * dependencies.size() * keys_[0].size(), false);
    // Each side lists the dependencies that have reached a new column since their last turn there.
    std::array<Batch, 2> changed = {batch, batch};
    for (Side side = 0; !changed[0].empty() || !changed[1].empty(); side = other(side)) {
        const Batch open = std::exchange(changed[side], {});
        for (std::size_t pair = 0; pair < keys_[0].size() && !open.empty(); ++pair) {
            const ColumnId key = keys_[side][pair];
            const Batch reaching =
                tester_->holding(open, [&](std::uint32_t index, ColumnList& lhs) {
                    list_reached(side, dependencies.lhs(index), index, lhs);
                    return key;
                });
            const bool crosses = !reaching.empty() && holds({&key, 1}, keys_[other(side)][pair]);
            // Adding a determined column to a left side lets it reach no more on that side, unless
            // NULLs are distinct: the column's NULLs then exclude rows, so the side is tried again.
            if (rows_->context().nulls == NullRule::kDistinct && keys_[0].size() > 1) {
                changed[side] = union_of(changed[side], keep_if(reaching, [&](std::uint32_t index) {
                                             return !is_reached_[flag_of(index, side, pair)];
                                         }));
            }
            const Batch gaining = keep_if(reaching, [&](std::uint32_t index) {
                is_reached_[flag_of(index, side, pair)] = true;
                auto partner = is_reached_[flag_of(index, other(side), pair)];
                const bool gains = crosses && !partner;
                partner = partner || crosses;
                return gains;
            });
            changed[other(side)] = union_of(changed[other(side)], gaining);
        }
    }
}

void InferenceRules::list_reached(Side side, Positions lhs, std::uint32_t index,
                                  ColumnList& columns) const {
    for (const Position output : lhs) {
        if (const ColumnId column = tree_.column_of(join_.inputs[side], output);
            column != kNoColumn) {
            columns.push_back(column);
        }
    }
    for (std::size_t pair = 0; pair < keys_[side].size(); ++pair) {
        if (is_reached_[flag_of(index, side, pair)]) {
            add_once(columns, keys_[side][pair]);
        }
    }
}

// Rule 2 applies if `lhs` is a proper subset of a minimal determinant of the near join columns.
bool InferenceRules::refines(Side near, Positions lhs, ColumnId rhs) {
    const StepId source = join_.inputs[near];
    if (keys_[near].empty() || !tree_.carries_outputs(source, lhs) ||
        !holds(keys_[other(near)], rhs)) {
        return false;
    }
    return determinants(near).has_proper_superset_of(
        positions_in(columns_[near], tree_.columns_of(source, lhs)));
}

SupersetIndex& InferenceRules::determinants(Side side) {
    std::optional<SupersetIndex>& found = determinants_[side];
    if (!found) {
        SupersetIndex list(columns_[side].size());
        all_columns_ = loader_.load(id_, tree_.inference_columns(id_));
        mine_determinants(loader_.workspace(), *all_columns_, columns_[side],
                          positions_in(columns_[side], keys_[side]), max_lhs_,
                          [&](Positions determinant) { list.add(determinant); });
        found = std::move(list);
    }
    return *found;
}

}  // namespace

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
        assign_at_join(id, batch);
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
    const StepRelationPtr relation = loader_.loaded(id, {});
    const StepRelationPtr below = loader_.loaded(input, {});
    if (relation == nullptr || below == nullptr || relation == below) {
        return below != nullptr && relation == below;
    }
    const Step& step = tree_.step(id);
    return is_join(step.op) &&
           relation->preserves_input(loader_.workspace(), input == step.inputs[0] ? 0 : 1, *below);
}

void Tracer::assign_at_join(StepId id, const Batch& batch) {
    const Step& join = tree_.step(id);
    const Batch left = tester_.carried_by(join.inputs[0], batch);
    const Batch right = tester_.carried_by(join.inputs[1], without(batch, left));
    const Batch across = without(without(batch, left), right);
    assert(left.size() + right.size() + across.size() == batch.size());
    assign(id, left, Kind::kUpstagedLeft);
    assign(id, right, Kind::kUpstagedRight);
    assign(id, across, Kind::kJoin);
    if (across.empty()) {
        return;
    }

    const ScopedTimer timer(loader_.workspace().stats(id), Phase::kInfer);
    try {
        while (!mark_inferred(id, across)) {
            assign(id, across, Kind::kJoin);
        }
    } catch (const RowError&) {
        // A premise of the rules cannot be evaluated, and so counts as not holding.
        assign(id, across, Kind::kJoin);
    }
}

// Returns false if a sample misled the rules, so that the caller has to try again.
bool Tracer::mark_inferred(StepId id, const Batch& batch) {
    // Among many dependencies some will need rule 2, so its columns are loaded in the same read.
    InferenceRules rules(
        tree_, id, loader_,
        dependencies_.size() == 1 ? tester_.columns_of(id, batch) : tree_.inference_columns(id),
        max_lhs_);
    assign(id, rules.inferred(dependencies_, batch), Kind::kInferred);
    return rules.confirm();
}

void Tracer::assign(StepId id, const Batch& batch, Kind kind) {
    for_each_index(batch.size(), [&](std::size_t at) { provenance_[batch[at]] = {id, kind}; });
}

}  // namespace infine
