#include "pg/sql/analysed_query.h"

#include <algorithm>
#include <utility>

#include "pg/analysis/build_steps.h"
#include "pg/analysis/declared_keys.h"
#include "pg/analysis/make_plan.h"
#include "pg/analysis/query_tree.h"
#include "pg/backend/memory_scope.h"
#include "pg/parsing/lenient_parse.h"
#include "pg/parsing/output_names.h"
#include "pg/sql/display.h"
#include "pg/sql/select.h"
#include "pg/sql/shards.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

class TreeAnalysedQuery final : public AnalysedQuery {
  public:
    TreeAnalysedQuery(const ParsedQuery& parsed, Detail detail) : parsed_(parsed) {
        const QuerySteps steps = build_steps(parsed, detail != Detail::kJoins, tree_);
        if (detail == Detail::kPrimaryKeys) {
            add_primary_keys(tree_);
        }
        plan_ = make_plan(tree_, steps, distinct_output_names(parsed.query));
        for (const SpooledItem& spooled : tree_.spools) {
            const ScratchMemory scratch;
            spools_.push_back(spool_sql(tree_, spooled));
        }
        for (const StepId top : {plan_.root, plan_.as_written}) {
            FromItem* item = tree_.steps[top].item;
            if (item != nullptr && !item->is_relation && item->spool) {
                deferred_spools_[item] = *std::exchange(item->spool, std::nullopt);
            }
        }
        for (FromItem& item : tree_.items) {
            item.is_remote =
                item.is_relation && is_remote_table({item.written->relid, item.written->inh});
            has_remote_tables_ |= item.is_remote;
        }
        is_volatile_ = steps.is_opaque_and_volatile;
    }

    const Plan& plan() const override { return plan_; }
    const std::vector<Spool>& spools() const override { return spools_; }
    const std::vector<Oid>& relations() const override { return parsed_.relations; }
    const std::string& statement() const override { return parsed_.statement; }
    std::vector<OutputSources> output_sources() const override {
        return pg::output_sources(parsed_.query);
    }

    GeneratedQuery select(StepId step, std::span<const ColumnId> columns,
                          const SelectOptions& options) const override {
        const ScratchMemory scratch;
        if (has_copies_) {
            if (GeneratedQuery local = select_sql(tree_, step, columns, options, true);
                !local.is_remote) {
                return local;
            }
        }
        GeneratedQuery generated = select_sql(tree_, step, columns, options, false);
        generated.is_partitionwise = generated.is_remote && reads_partitions(step);
        return generated;
    }

    void add_copy(StepId step, const std::vector<ColumnId>& columns) override {
        const GeneratedQuery rows = select(step, columns, {});
        tree_.steps[step].copies.push_back({spools_.size(), columns});
        tree_.spools.push_back(
            {"infine_copy_" + std::to_string(spools_.size() + 1), nullptr, step});
        spools_.push_back({tree_.spools.back().name, "SELECT *, true FROM (" + rows.sql + "\n) s",
                           rows.reads, rows.is_partitionwise});
        has_copies_ = true;
    }

    bool has_remote_tables() const override { return has_remote_tables_; }

    void keep_rows(StepId step) override {
        FromItem* item = tree_.steps.at(step).item;
        if (const auto deferred = deferred_spools_.find(item); deferred != deferred_spools_.end()) {
            item->spool = deferred->second;
        }
    }

    bool is_opaque_and_volatile() const override { return is_volatile_; }

    bool reads_partitions(StepId id) const override {
        const TreeStep& step = tree_.steps.at(id);
        return (table_of(id) && step.item->written->relkind == RELKIND_PARTITIONED_TABLE) ||
               std::ranges::any_of(step.inputs,
                                   [&](StepId input) { return reads_partitions(input); });
    }

    std::string display(StepId step, Qualification qualification) const override {
        const ScratchMemory scratch;
        return display_sql(tree_, step, qualification);
    }

    std::string name_of_step(StepId id) const override {
        const TreeStep& step = tree_.steps.at(id);
        if (step.item != nullptr && step.item->is_relation) {
            return relation_name(step.item->written->relid);
        }
        return step.item == nullptr && only_drops_rows(step.op) ? name_of_step(step.inputs[0])
                                                                : step.alias;
    }

    std::string name_of_column(ColumnId id) const override {
        const TreeColumn& column = tree_.columns.at(id);
        const TreeStep& origin = tree_.steps[column.origin];
        if (column.expression) {
            const auto listed = std::ranges::find(origin.select_list, id, &NamedColumn::column);
            return listed == origin.select_list.end() ? "?column?" : listed->name;
        }
        if (column.attribute == InvalidAttrNumber) {
            return origin.alias;
        }
        return origin.function ? origin.function->column_names.at(column.attribute - 1)
                               : attribute_name(*origin.item, column.attribute);
    }

    ColumnType type_of(ColumnId id) const override {
        const auto* typed = NODE_AS(Var, tree_.columns.at(id).reference);
        return {typed->vartype, typed->varcollid, typed->vartypmod};
    }

    std::string table_name(StepId id) const override {
        const Oid relation = tree_.steps.at(id).item->written->relid;
        return guarded([&] {
            return DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(relation)));
        });
    }

    std::optional<TableReference> table_of(StepId step) const override {
        const FromItem* item = tree_.steps.at(step).item;
        if (item == nullptr || !item->is_relation || is_view(item->written)) {
            return std::nullopt;
        }
        return TableReference{item->written->relid, item->written->inh};
    }

    bool has_virtual_columns(StepId step) const override {
        const FromItem* item = tree_.steps.at(step).item;
        return item != nullptr && item->has_virtual_columns;
    }

    bool is_spooled(StepId step) const override { return tree_.steps.at(step).spool.has_value(); }

    std::optional<AttrNumber> attribute_of(ColumnId id) const override {
        const TreeColumn& column = tree_.columns.at(id);
        if (column.attribute <= 0 || !table_of(column.origin)) {
            return std::nullopt;
        }
        return column.attribute;
    }

  private:
    ParsedQuery parsed_;
    QueryTree tree_;
    Plan plan_;
    std::vector<Spool> spools_;
    std::map<const FromItem*, std::size_t> deferred_spools_;
    bool is_volatile_ = false;
    bool has_remote_tables_ = false;
    bool has_copies_ = false;
};

}  // namespace

std::unique_ptr<AnalysedQuery> analyse(const std::string& text, Detail detail) {
    return std::make_unique<TreeAnalysedQuery>(parse_leniently(text), detail);
}

}  // namespace infine::pg
