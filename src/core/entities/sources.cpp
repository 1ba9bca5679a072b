#include "core/entities/sources.h"

#include "core/provenance/tracer.h"

namespace infine {
namespace {

void list_steps_from(const PlanIndex& tree, StepId id, std::vector<StepId>& steps) {
    steps.push_back(id);
    for (const StepId input : inputs_to_trace(tree.step(id))) {
        list_steps_from(tree, input, steps);
    }
}

std::vector<StepId> steps_outside_unions(const PlanIndex& tree) {
    std::vector<StepId> steps;
    list_steps_from(tree, tree.plan().root, steps);
    return steps;
}

// Returns the output that is the column, or else the nearest one along the equalities of joins.
std::optional<Position> output_for(const PlanIndex& tree, ColumnId column) {
    const Plan& plan = tree.plan();
    ColumnList linked{column};
    for (std::size_t next = 0; next < linked.size(); ++next) {
        check_for_interrupts();
        const ColumnId reached = linked[next];
        for (const Position output : tree.all_outputs()) {
            if (contains(plan.outputs[output].stands_for, reached)) {
                return output;
            }
        }
        for (const Step& step : plan.steps) {
            for (const Equality& equality : step.equalities) {
                if (equality.left == reached || equality.right == reached) {
                    add_once(linked, equality.left == reached ? equality.right : equality.left);
                }
            }
        }
    }
    return std::nullopt;
}

SourceKey described(const PlanIndex& tree, StepId step, Columns columns, KeyEvidence evidence) {
    SourceKey key{step, {}, evidence, {}};
    add_each_once(key.columns, columns);
    for (const ColumnId column : key.columns) {
        const std::optional<Position> output = output_for(tree, column);
        if (!output) {
            key.outputs.clear();
            break;
        }
        if (!has_position(key.outputs, *output)) {
            key.outputs.push_back(*output);
        }
    }
    std::ranges::sort(key.outputs);
    return key;
}

ColumnList grouped_columns(const PlanIndex& tree, StepId grouping) {
    ColumnList columns;
    for (const Position output : tree.all_outputs()) {
        if (tree.column_of(tree.step(grouping).inputs[0], output) != kNoColumn) {
            columns.push_back(tree.column_of(grouping, output));
        }
    }
    return columns;
}

}  // namespace

std::vector<SourceKey> source_keys(QueryContext& query) {
    const PlanIndex& tree = query.tree;
    std::vector<SourceKey> keys;
    for (const StepId id : steps_outside_unions(tree)) {
        const Step& step = tree.step(id);
        for (const ColumnList& declared : query.source.declared_keys(id)) {
            keys.push_back(described(tree, id, declared, KeyEvidence::kDeclared));
        }
        if (step.op == Operator::kGrouping) {
            keys.push_back(described(tree, id, grouped_columns(tree, id), KeyEvidence::kGrouped));
        }
        for (Side side = 0; is_join(step.op) && side < kSides.size(); ++side) {
            keys.push_back(described(tree, step.inputs[side], tree.join_columns(id, side),
                                     KeyEvidence::kJoined));
        }
    }
    std::erase_if(keys, [](const SourceKey& key) { return key.columns.empty(); });
    std::ranges::stable_sort(keys, std::greater{}, &SourceKey::is_declared);
    return keys;
}

void prefer_source_keys(ProfiledTable& table, const std::vector<SourceKey>& keys) {
    for (const SourceKey& key : keys) {
        for (const Position column : key.outputs) {
            // A join column that is unique in the result is no better a key than the others there.
            if (key.evidence != KeyEvidence::kJoined || table.profile(column).pairs > 0 ||
                !table.may_be_key(column)) {
                table.add_key_evidence(column, key.evidence);
            }
        }
    }
}

ColumnList all_join_columns(const PlanIndex& tree) {
    ColumnList columns;
    for (const StepId id : steps_outside_unions(tree)) {
        for (const Side side : kSides) {
            add_each_once(columns, tree.join_columns(id, side));
        }
    }
    return columns;
}

StepId lowest_carrier(const PlanIndex& tree, Positions outputs) {
    for (StepId id = tree.plan().root;;) {
        const std::span<const StepId> inputs = inputs_to_trace(tree.step(id));
        const auto next = std::ranges::find_if(
            inputs, [&](StepId input) { return tree.carries_outputs(input, outputs); });
        if (next == inputs.end()) {
            return id;
        }
        id = *next;
    }
}

ColumnList columns_from(const PlanIndex& tree, const ProfiledTable& table, StepId step) {
    ColumnList columns;
    for (const Position output : tree.all_outputs()) {
        if (tree.column_of(step, output) != kNoColumn) {
            add_once(columns, table.id(output));
        }
    }
    for (const ColumnId column : all_join_columns(tree)) {
        if (tree.carries(step, column) && table.rows()->has(column)) {
            add_once(columns, column);
        }
    }
    return columns;
}

}  // namespace infine
