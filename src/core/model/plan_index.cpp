#include "core/model/plan_index.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "core/runtime/errors.h"

namespace infine {

PlanIndex::PlanIndex(const Plan& plan)
    : plan_(plan), spans_(plan.steps.size()), joins_on_(plan.columns.size()) {
    // A step outside the tree keeps the empty span at 0, which no other includes.
    number(plan.as_written, number(plan.root, 1, 0), 0);
}

std::size_t PlanIndex::number(StepId id, std::size_t next, std::size_t depth) {
    if (depth > kMaxDepth) {
        throw LimitExceeded(Limit::kDepth);
    }
    assert(spans_[id].end <= next);
    spans_[id].begin = next++;
    for (const StepId input : step(id).inputs) {
        next = number(input, next, depth + 1);
    }
    if (step(id).is_composable) {
        for (const Equality& equality : step(id).equalities) {
            joins_on_[equality.left].push_back(id);
            joins_on_[equality.right].push_back(id);
        }
    }
    return spans_[id].end = next;
}

bool PlanIndex::exposes(StepId id, ColumnId column) const {
    if (plan_.columns[column].origin == id) {
        return true;
    }
    return !step(id).is_run_whole && !has(step(id).op, kMerges) &&
           std::ranges::any_of(step(id).inputs, [&](StepId input) {
               return carries(input, column) && exposes(input, column);
           });
}

bool PlanIndex::has_distinct(StepId id) const {
    if (step(id).is_run_whole) {
        return false;
    }
    return has(step(id).op, kMerges) ||
           std::ranges::any_of(step(id).inputs, [&](StepId input) { return has_distinct(input); });
}

std::vector<Position> PlanIndex::all_outputs() const {
    std::vector<Position> outputs(plan_.outputs.size());
    std::iota(outputs.begin(), outputs.end(), 0);
    return outputs;
}

ColumnId PlanIndex::column_of(StepId id, Position output) const {
    for (const ColumnId column : plan_.outputs[output].stands_for) {
        if (carries(id, column)) {
            return column;
        }
    }
    return kNoColumn;
}

ColumnList PlanIndex::columns_of(StepId id, Positions outputs) const {
    ColumnList columns;
    for (const Position output : outputs) {
        if (const ColumnId column = column_of(id, output); column != kNoColumn) {
            columns.push_back(column);
        }
    }
    return columns;
}

ColumnList PlanIndex::output_columns(StepId id) const {
    ColumnList columns;
    for (std::size_t output = 0; output < plan_.outputs.size(); ++output) {
        if (const ColumnId column = column_of(id, Position(output)); column != kNoColumn) {
            add_once(columns, column);
        }
    }
    return columns;
}

ColumnList PlanIndex::join_columns(StepId join, std::size_t side) const {
    assert(side < kSides.size());
    ColumnList keys;
    for (const Equality& equality : step(join).equalities) {
        if (!equality.nulls_match) {
            keys.push_back(side == 0 ? equality.left : equality.right);
        }
    }
    return keys;
}

ColumnList PlanIndex::side_columns(StepId join, std::size_t side) const {
    ColumnList columns = output_columns(step(join).inputs[side]);
    add_each_once(columns, join_columns(join, side));
    return columns;
}

ColumnList PlanIndex::inference_columns(StepId join) const {
    ColumnList columns = side_columns(join, 0);
    add_each_once(columns, side_columns(join, 1));
    return columns;
}

bool PlanIndex::carries_outputs(StepId id, Positions outputs) const {
    return std::ranges::all_of(outputs,
                               [&](Position output) { return column_of(id, output) != kNoColumn; });
}

bool PlanIndex::is_joined_above(StepId id, ColumnId column) const {
    return std::ranges::any_of(joins_on_[column], [&](StepId join) { return !includes(id, join); });
}

}  // namespace infine
