#include "pg/analysis/placement.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <set>
#include <utility>

#include "core/runtime/interrupts.h"
#include "pg/trees/size_limits.h"

namespace infine::pg {
namespace {

// The step that a condition makes, unless it goes into an inner join.
Operator operator_for(const Condition& condition) {
    Node* written = condition.expression.written;
    const bool is_negated = is_notclause(written);
    const auto* link = NODE_AS(SubLink, is_negated ? as_node(get_notclausearg(written)) : written);
    if (link == nullptr) {
        return Operator::kSelection;
    }
    if (link->subLinkType == EXISTS_SUBLINK) {
        return is_negated ? Operator::kAntiJoin : Operator::kSemiJoin;
    }
    const bool is_in =
        link->subLinkType == ANY_SUBLINK &&
        (link->operName == NIL || std::strcmp(strVal(llast(link->operName)), "=") == 0);
    return is_in && !is_negated ? Operator::kSemiJoin : Operator::kSelection;
}

std::optional<std::size_t> side_that_takes(const QueryTree& tree, const TreeStep& step,
                                           const std::vector<ColumnId>& columns) {
    for (std::size_t side = 0; !columns.empty() && side < step.inputs.size(); ++side) {
        if (!pads(step.op, side) && tree.carries_all(step.inputs[side], columns)) {
            return side;
        }
    }
    return std::nullopt;
}

// A column that the join itself merges exists only above it.
bool joins_condition_of(const QueryTree& tree, StepId step, const Condition& condition) {
    return tree.steps[step].op == Operator::kInnerJoin &&
           std::ranges::none_of(condition.expression.operands, [&](ColumnId column) {
               return tree.columns[column].origin == step;
           });
}

StepId add_above(QueryTree& tree, StepId input, Operator op, Condition condition) {
    const StepId step = tree.add_step(op, {input});
    tree.steps[step].conditions.push_back(std::move(condition));
    return step;
}

StepId place_at_depth(QueryTree& tree, StepId top, Condition condition, std::size_t depth) {
    check_depth(depth);
    // Above any other step, there is at most one selection, and then the semi-joins.
    StepId base = top;
    std::optional<StepId> above_base;
    while (only_drops_rows(tree.steps[base].op) && tree.steps[base].item == nullptr) {
        above_base = base;
        base = tree.steps[base].inputs[0];
    }

    if (const auto side = side_that_takes(tree, tree.steps[base], condition.expression.operands)) {
        const StepId input = tree.steps[base].inputs[*side];
        tree.set_input(base, *side, place_at_depth(tree, input, std::move(condition), depth + 1));
        return top;
    }
    const Operator op = operator_for(condition);
    if (op != Operator::kSelection) {
        return add_above(tree, top, op, std::move(condition));
    }
    if (joins_condition_of(tree, base, condition)) {
        tree.steps[base].conditions.push_back(std::move(condition));
    } else if (!above_base) {
        return add_above(tree, base, op, std::move(condition));
    } else if (tree.steps[*above_base].op == Operator::kSelection) {
        tree.steps[*above_base].conditions.push_back(std::move(condition));
    } else {
        tree.set_input(*above_base, 0, add_above(tree, base, op, std::move(condition)));
    }
    return top;
}

// The items whose columns a condition reads, for each condition that reads several.
std::vector<std::set<StepId>> find_links(const QueryTree& tree, const std::vector<StepId>& items,
                                         const std::vector<Condition>& conditions) {
    std::vector<std::set<StepId>> links;
    for (const Condition& condition : conditions) {
        check_for_interrupts();
        std::set<StepId> link;
        for (const ColumnId column : condition.expression.operands) {
            link.insert(*std::ranges::find_if(
                items, [&](StepId item) { return tree.carries(item, column); }));
        }
        if (link.size() > 1 && operator_for(condition) == Operator::kSelection) {
            links.push_back(std::move(link));
        }
    }
    return links;
}

}  // namespace

StepId place(QueryTree& tree, StepId top, Condition condition) {
    check_for_interrupts();
    return place_at_depth(tree, top, std::move(condition), 1);
}

StepId join_comma_list(QueryTree& tree, std::vector<StepId> items,
                       const std::vector<Condition>& conditions) {
    check_depth(items.size());
    std::vector<std::set<StepId>> links = find_links(tree, items, conditions);
    std::optional<StepId> joined;
    while (!items.empty()) {
        check_for_interrupts();
        // Joined items are struck from the links, so a link of one item ties it to them.
        auto next = std::ranges::find_if(items, [&](StepId item) {
            return std::ranges::any_of(links, [&](const std::set<StepId>& link) {
                return link.size() == 1 && link.contains(item);
            });
        });
        if (next == items.end()) {
            next = items.begin();
        }
        joined = joined ? tree.add_step(Operator::kInnerJoin, {*joined, *next}) : *next;
        for (std::set<StepId>& link : links) {
            link.erase(*next);
        }
        items.erase(next);
    }
    return joined.value();
}

}  // namespace infine::pg
