#include "pg/analysis/whole_steps.h"

#include "pg/analysis/set_operations.h"
#include "pg/analysis/stages.h"
#include "pg/trees/size_limits.h"

namespace infine::pg {

StepId WholeSteps::add_step(Operator op, const std::vector<StepId>& inputs, FromItem* item) {
    const StepId id = tree_.add_step(op, inputs);
    tree_.steps[id].item = item;
    tree_.steps[id].alias = alias_;
    return id;
}

SelectSteps WholeSteps::add_stages(SelectSteps below) {
    const std::vector<SelectStage> stages = stages_of(scope_->query);
    if (stages.empty()) {
        return below;
    }
    const StandIn whole = runnable();
    const std::vector<SelectStage> runnable_stages = stages_of(whole.query);
    for (std::size_t index = 0; index < stages.size(); ++index) {
        const SelectStage& stage = stages[index];
        std::vector<std::string> names;
        for (const std::size_t output : stage.outputs) {
            names.push_back(names_.at(output));
        }
        below.top =
            add_step(stage.op, {below.top},
                     items_.part_of_select(scope_->query, stages.size() - 1 - index, stage.query,
                                           scope_->outer,
                                           {runnable_stages.at(index).query, whole.spools}, names));
        for (const TargetEntry* entry : output_entries(stage.query)) {
            Binding& binding = below.outputs[stage.outputs.at(entry->resno - 1)];
            binding.insert(binding.begin(), tree_.attribute_column(below.top, entry));
        }
    }
    return {below.top, std::move(below.outputs)};
}

SelectSteps WholeSteps::add_set_operation(SetOperationStmt* operation, const AddBranch& add_branch,
                                          std::size_t depth) {
    check_depth(depth);
    Query* query = scope_->query;
    std::vector<StepId> inputs;
    std::vector<Binding> outputs(names_.size());
    for (const Branch& branch : branches_of(query, operation)) {
        auto* inner = NODE_AS(SetOperationStmt, branch.node);
        const SelectSteps steps = inner != nullptr
                                      ? add_set_operation(inner, add_branch, depth + 1)
                                      : add_branch(NODE_AS(RangeTblRef, branch.node)->rtindex);
        inputs.push_back(steps.top);
        for (std::size_t index = 0; index < outputs.size(); ++index) {
            if (const Binding& passed = steps.outputs.at(index); branch.passes[index]) {
                outputs[index].insert(outputs[index].end(), passed.begin(), passed.end());
            }
        }
    }

    const bool is_whole = as_node(operation) == query->setOperations && !has_cut(query);
    Query* written = is_whole ? query : select_of(query, operation);
    StandIn text = runnable();
    text.query = is_whole ? text.query : select_of(text.query, operation);
    const StepId top =
        add_step(operator_of(operation), inputs,
                 items_.part_of_select(is_whole ? as_node(query) : as_node(operation), 0, written,
                                       scope_->outer, text, names_));
    for (const TargetEntry* entry : output_entries(written)) {
        Binding& binding = outputs[entry->resno - 1];
        binding.insert(binding.begin(), tree_.attribute_column(top, entry));
    }
    return {top, std::move(outputs)};
}

}  // namespace infine::pg
