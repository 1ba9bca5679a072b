#include "core/database/implications.h"

#include "core/runtime/interrupts.h"

namespace infine {

Implications::Implications(const PlanIndex& tree, Source& source, StepId step, NullRule nulls)
    : nulls_(nulls) {
    add_structure(tree, source, step);
}

// Padding from above keeps these true, since it makes both of their sides NULL.
void Implications::add_structure(const PlanIndex& tree, Source& source, StepId id) {
    const Step& step = tree.step(id);
    if (step.op == Operator::kTable) {
        ColumnList own;
        for (ColumnId column = 0; column < tree.plan().columns.size(); ++column) {
            if (tree.plan().columns[column].origin == id) {
                own.push_back(column);
            }
        }
        for (const ColumnList& key : source.proven_keys(id)) {
            add(key, own, false);
        }
    } else if (step.op == Operator::kInnerJoin && step.is_composable) {
        for (const Equality& equality : step.equalities) {
            add({&equality.left, 1}, {&equality.right, 1}, false);
            add({&equality.right, 1}, {&equality.left, 1}, false);
        }
    }
    for (std::size_t side = 0; side < step.inputs.size() && has(step.op, kKeeps); ++side) {
        add_structure(tree, source, step.inputs[side]);
    }
}

void Implications::add_proven(Columns lhs, Columns rhs) {
    add(lhs, rhs, nulls_ == NullRule::kDistinct);
}

void Implications::add(Columns lhs, Columns rhs, bool skips_nulls) {
    rules_.push_back({{lhs.begin(), lhs.end()}, {rhs.begin(), rhs.end()}, skips_nulls});
}

ColumnList Implications::agreeing(Columns lhs) const {
    ColumnList reached(lhs.begin(), lhs.end());
    for (std::size_t before = SIZE_MAX; before != reached.size();) {
        before = reached.size();
        for_each_index(rules_.size(), [&](std::size_t index) {
            const Rule& rule = rules_[index];
            if (contains_all(rule.skips_nulls ? lhs : Columns(reached), rule.lhs)) {
                add_each_once(reached, rule.rhs);
            }
        });
    }
    return reached;
}

ColumnId Implications::column_below(const PlanIndex& tree, StepId join, StepId input,
                                    ColumnId column) {
    if (tree.carries(input, column)) {
        return column;
    }
    const Step& step = tree.step(join);
    if (step.op == Operator::kInnerJoin && step.is_composable) {
        for (const Equality& equality : step.equalities) {
            if (column == equality.left || column == equality.right) {
                return column == equality.left ? equality.right : equality.left;
            }
        }
    }
    return kNoColumn;
}

}  // namespace infine
