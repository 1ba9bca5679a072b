// Generates the SQL that reads one step of a QueryTree on a given list of columns.
//
// SelectWriter recurses from the step to the leaves. Each step works out which columns it needs of
// its inputs (the requested ones and the operands of its quals and expressions), wraps each input
// as a sub-select, and deparses its own expressions over them. A step that has a spool or a local
// copy is read from there instead.
//
// Every sub-select names its outputs c1, c2 and so on, in the order requested, so no name of the
// user's can clash. Each step below the requested one is written once, and the planner flattens the
// nesting.

#include "pg/sql/select.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/model/plan.h"
#include "core/runtime/interrupts.h"
#include "pg/printing/deparse.h"
#include "pg/printing/names.h"
#include "pg/sql/grouping_keys.h"
#include "pg/sql/join_clauses.h"

namespace infine::pg {
namespace {

using ColumnSet = std::set<ColumnId>;

// Each SELECT sees only its own inputs, so three aliases are enough.
constexpr const char* kInput = "s";
constexpr const char* kJoinInputs[] = {"l", "r"};

std::string numbered(std::size_t number) {
    return "c" + std::to_string(number);
}

std::string qualified(const std::string& alias, const std::string& name) {
    return alias + "." + identifier(name);
}

// The outputs are called c1, c2 and so on.
std::string select_from(std::vector<std::string> list, const std::string& from) {
    for (std::size_t index = 0; index < list.size(); ++index) {
        list[index] += " AS " + numbered(index + 1);
    }
    return "SELECT " + separated(list, ", ") + " FROM " + from;
}

std::string partition_sql(Oid partition) {
    const char* schema = guarded([&] { return get_namespace_name(get_rel_namespace(partition)); });
    return identifier(schema) + "." + identifier(relation_name(partition));
}

// Reads the item itself, not its spool.
std::string read_item(const FromItem& item, const std::vector<AttrNumber>& attributes,
                      Oid partition = InvalidOid) {
    std::vector<std::string> list;
    list.reserve(attributes.size());
    for (const AttrNumber attribute : attributes) {
        list.push_back(attribute == InvalidAttrNumber
                           ? whole_row_sql(kInput)
                           : qualified(kInput, attribute_name(item, attribute)));
    }
    // A spool needs a column to name, even if only its rows are counted.
    if (list.empty() && item.spool) {
        list.emplace_back("true");
    }
    if (OidIsValid(partition)) {
        return select_from(list, partition_sql(partition) + " " + kInput);
    }
    if (item.is_relation) {
        return select_from(list, relation_sql(item.written, Qualification::kAlways) + " " + kInput);
    }
    if (!item.statement.empty()) {
        // The line break ends a trailing comment.
        return select_from(list,
                           "(" + item.statement + "\n) " + alias_sql(kInput, item.column_names));
    }
    return select_from(list, deparse_item(item.runnable, kInput, item.column_names, {}));
}

class SelectWriter {
  public:
    SelectWriter(const QueryTree& tree, const Partitions& partitions, bool reads_copies)
        : tree_(tree), partitions_(partitions), reads_copies_(reads_copies) {}

    GeneratedQuery finish(std::string sql) && {
        return {.sql = std::move(sql),
                .reads = spools_read(),
                .is_remote = is_remote_,
                .columns_read = std::move(columns_read_)};
    }

    // An expression from a higher step is evaluated on top of `step`, in as many sub-selects as it
    // needs.
    std::string select(StepId step, std::span<const ColumnId> columns) {
        ColumnSet needed;
        for (const ColumnId column : columns) {
            if (tree_.carries(step, column)) {
                needed.insert(column);
            } else if (const auto& expression = tree_.columns[column].expression) {
                needed.insert(expression->operands.begin(), expression->operands.end());
            } else {
                throw std::logic_error("a step was asked for a column that it does not carry");
            }
        }
        const std::vector<ColumnId> below(needed.begin(), needed.end());
        ColumnNames names;
        const std::string from =
            as_input(tree_.carries_all(step, below) ? rows(step, below) : select(step, below),
                     below, kInput, names);
        return select_from(values(columns, names), from);
    }

    // See SelectOptions::groups_inputs.
    std::string join_of_groups(StepId id, std::span<const ColumnId> columns) {
        assert(is_join(tree_.steps[id].op) && tree_.steps[id].inputs.size() == 2);
        const TreeStep& step = tree_.steps[id];
        const ColumnSet needed = needed_from_inputs(id, {columns.begin(), columns.end()});
        ColumnNames names;
        std::vector<std::string> inputs;
        for (std::size_t side = 0; side < step.inputs.size(); ++side) {
            const std::vector<ColumnId> carried = carried_by(step.inputs[side], needed);
            std::vector<std::string> keys;
            std::string list;
            for (std::size_t number = 1; number <= carried.size(); ++number) {
                keys.push_back(std::to_string(number));
                list += as_grouped(numbered(number)) + " AS " + numbered(number) + ", ";
            }
            const std::string groups =
                "SELECT " + list + "pg_catalog.count(*) AS n FROM (" +
                rows(step.inputs[side], carried) + ") s" +
                (keys.empty() ? " HAVING pg_catalog.count(*) OPERATOR(pg_catalog.>) 0"
                              : " GROUP BY " + separated(keys, ", "));
            inputs.push_back(as_input(groups, carried, kJoinInputs[side], names));
        }
        std::string list;
        std::size_t number = 0;
        for (const std::string& value : values(columns, names)) {
            list += value + " AS " + numbered(++number) + ", ";
        }
        return "SELECT " + list +
               "COALESCE(l.n, 1) OPERATOR(pg_catalog.*) COALESCE(r.n, 1) AS n FROM " +
               separated(inputs, join_keywords(step.op)) + " ON " + condition(step, names);
    }

    // See SelectOptions::padded_side.
    std::string padded_rows(StepId join, Side side) {
        ColumnNames names;
        const std::string from = from_inputs(join, {}, names, side);
        return "SELECT FROM " + from + " WHERE " + kJoinInputs[side] + ".is_there IS NULL";
    }

    std::vector<std::size_t> spools_read() const { return {spools_.begin(), spools_.end()}; }

    // Returns the query that fills a step's spool.
    std::string rows_to_keep(StepId id) {
        return "SELECT *, true FROM (" + evaluated_rows(id, kept_columns(id)) + ") " + kInput;
    }

  private:
    // The step carries all of `columns`.
    std::string rows(StepId id, const std::vector<ColumnId>& columns) {
        add_each_once(columns_read_[id], columns);
        const TreeStep& step = tree_.steps[id];
        for (const LocalCopy& copy : step.copies) {
            if (reads_copies_ && contains_all(copy.columns, columns)) {
                return spooled_rows(copy.spool, copy.columns, columns);
            }
        }
        return step.spool ? spooled_rows(*step.spool, kept_columns(id), columns)
                          : evaluated_rows(id, columns);
    }

    std::string spooled_rows(std::size_t spool, const std::vector<ColumnId>& kept,
                             const std::vector<ColumnId>& columns) {
        spools_.insert(spool);
        ColumnNames names;
        const std::string from = as_input("TABLE " + tree_.spools[spool].name, kept, kInput, names);
        return select_from(values(columns, names), from);
    }

    // Returns the used columns that the step outputs. A DISTINCT below the step hides every column
    // that it does not list.
    std::vector<ColumnId> kept_columns(StepId id) const {
        const TreeStep& step = tree_.steps[id];
        ColumnSet kept;
        if (step.op == Operator::kDistinct && step.item == nullptr) {
            for (const NamedColumn& listed : step.select_list) {
                kept.insert(listed.column);
            }
            return {kept.begin(), kept.end()};
        }
        for (const StepId input : step.item == nullptr ? step.inputs : std::vector<StepId>()) {
            std::ranges::copy(kept_columns(input), std::inserter(kept, kept.end()));
        }
        for (ColumnId column = 0; column < tree_.columns.size(); ++column) {
            if (tree_.columns[column].origin == id && tree_.columns[column].is_used) {
                kept.insert(column);
            }
        }
        return {kept.begin(), kept.end()};
    }

    std::string evaluated_rows(StepId id, const std::vector<ColumnId>& columns) {
        check_for_interrupts();
        const TreeStep& step = tree_.steps[id];
        if (step.item != nullptr) {
            return leaf_rows(id, columns);
        }
        if (step.op == Operator::kDistinct) {
            return distinct_rows(step, columns);
        }
        ColumnNames names;
        const std::string from =
            step.function ? from_function(id, columns, names) : from_inputs(id, columns, names);
        return select_from(values(columns, names), from);
    }

    // A `marked` input gains the column is_there, which only padding makes NULL.
    std::string from_inputs(StepId id, const std::vector<ColumnId>& columns, ColumnNames& names,
                            std::optional<Side> marked = std::nullopt) {
        const TreeStep& step = tree_.steps[id];
        const ColumnSet needed = needed_from_inputs(id, columns);
        std::vector<std::string> inputs;
        for (std::size_t side = 0; side < step.inputs.size(); ++side) {
            const StepId input = step.inputs[side];
            const std::vector<ColumnId> carried = carried_by(input, needed);
            std::string sql = rows(input, carried);
            if (side == marked) {
                sql = "SELECT *, true AS is_there FROM (" + sql + ") " + kInput;
            }
            inputs.push_back(
                as_input(sql, carried, is_join(step.op) ? kJoinInputs[side] : kInput, names));
        }
        return separated(inputs, join_keywords(step.op)) + (is_join(step.op) ? " ON " : " WHERE ") +
               condition(step, names);
    }

    std::string from_function(StepId id, const std::vector<ColumnId>& columns, ColumnNames& names) {
        const TreeStep& step = tree_.steps[id];
        const LateralFunction& function = step.function.value();
        ColumnSet needed =
            needed_from_inputs(id, carried_by(step.inputs[0], {columns.begin(), columns.end()}));
        for (const LateralFunction::Call& call : function.calls) {
            needed.insert(call.expression.operands.begin(), call.expression.operands.end());
        }
        const std::vector<ColumnId> carried = carried_by(step.inputs[0], needed);
        std::string from = as_input(rows(step.inputs[0], carried), carried, kJoinInputs[0], names);
        from += function_join_sql(function,
                                  [&](const Expression& call) { return evaluate(call, names); });
        for (const auto& [attribute, column] : step.attributes) {
            names[column] = {kJoinInputs[1], function.column_names.at(attribute - 1)};
        }
        from += alias_sql(kJoinInputs[1], function.column_names);
        return function.is_outer ? from + " ON " + condition(step, names) : from;
    }

    std::vector<ColumnId> carried_by(StepId input, const ColumnSet& columns) const {
        std::vector<ColumnId> carried;
        std::ranges::copy_if(columns, std::back_inserter(carried),
                             [&](ColumnId column) { return tree_.carries(input, column); });
        return carried;
    }

    ColumnSet needed_from_inputs(StepId id, const std::vector<ColumnId>& columns) const {
        ColumnSet needed;
        for (const ColumnId column : columns) {
            if (tree_.columns[column].origin == id) {
                const auto& operands = tree_.columns[column].expression.value().operands;
                needed.insert(operands.begin(), operands.end());
            } else {
                needed.insert(column);
            }
        }
        for (const Condition& part : tree_.steps[id].conditions) {
            needed.insert(part.expression.operands.begin(), part.expression.operands.end());
        }
        return needed;
    }

    std::string leaf_rows(StepId id, const std::vector<ColumnId>& columns) {
        const FromItem& item = *tree_.steps[id].item;
        std::vector<AttrNumber> attributes;
        attributes.reserve(columns.size());
        for (const ColumnId column : columns) {
            attributes.push_back(tree_.columns[column].attribute);
        }
        if (!item.spool) {
            is_remote_ |= item.is_remote;
            spools_.insert(item.spools.begin(), item.spools.end());
            const auto partition = partitions_.find(id);
            return read_item(item, attributes,
                             partition == partitions_.end() ? InvalidOid : partition->second);
        }
        std::vector<std::string> list;
        for (const AttrNumber attribute : attributes) {
            const auto kept = item.kept_attributes.find(attribute);
            if (kept == item.kept_attributes.end()) {
                throw std::logic_error("a spool was asked for a column that the query never uses");
            }
            list.push_back(
                qualified(kInput, numbered(std::distance(item.kept_attributes.begin(), kept) + 1)));
        }
        spools_.insert(*item.spool);
        return select_from(list, tree_.spools[*item.spool].name + " " + kInput);
    }

    std::string distinct_rows(const TreeStep& step, const std::vector<ColumnId>& columns) {
        ColumnSet listed;
        for (const NamedColumn& output : step.select_list) {
            listed.insert(output.column);
        }
        if (!std::ranges::all_of(columns, [&](ColumnId id) { return listed.contains(id); })) {
            throw std::logic_error("DISTINCT was asked for a column that it does not list");
        }
        const std::vector<ColumnId> all(listed.begin(), listed.end());
        ColumnNames names;
        const std::string distinct =
            "SELECT DISTINCT * FROM (" + rows(step.inputs[0], all) + ") " + kInput;
        const std::string from = as_input(distinct, all, kInput, names);
        return select_from(values(columns, names), from);
    }

    // Makes a FROM item of a SELECT that gives `columns`, and adds the columns to `names`.
    static std::string as_input(const std::string& sql, const std::vector<ColumnId>& columns,
                                const std::string& alias, ColumnNames& names) {
        for (std::size_t index = 0; index < columns.size(); ++index) {
            names[columns[index]] = {alias, numbered(index + 1)};
        }
        return "(" + sql + ") " + alias;
    }

    // A column that is not in `names` is computed from the columns that are.
    std::vector<std::string> values(std::span<const ColumnId> columns, const ColumnNames& names) {
        std::vector<std::string> list;
        for (const ColumnId column : columns) {
            const auto named = names.find(column);
            list.push_back(named != names.end()
                               ? qualified(named->second.alias, named->second.name)
                               : evaluate(tree_.columns[column].expression.value(), names));
        }
        return list;
    }

    std::string condition(const TreeStep& step, const ColumnNames& names) {
        std::vector<std::string> parts;
        parts.reserve(step.conditions.size());
        for (const Condition& part : step.conditions) {
            parts.push_back(evaluate(part.expression, names));
        }
        if (needs_hash_key(tree_, step)) {
            parts.push_back(constant_hash_key(kJoinInputs[0], kJoinInputs[1]));
        }
        return parts.empty() ? "true" : separated(parts, " AND ");
    }

    std::string evaluate(const Expression& expression, const ColumnNames& names) {
        spools_.insert(expression.spools.begin(), expression.spools.end());
        return deparse(expression.runnable, names, {});
    }

    const QueryTree& tree_;
    const Partitions& partitions_;
    bool reads_copies_;
    SpoolSet spools_;
    bool is_remote_ = false;
    std::map<StepId, ColumnList> columns_read_;
};

}  // namespace

GeneratedQuery select_sql(const QueryTree& tree, StepId step, std::span<const ColumnId> columns,
                          const SelectOptions& options, bool reads_copies) {
    SelectWriter writer(tree, options.partitions, reads_copies);
    std::string sql;
    if (options.padded_side) {
        sql = writer.padded_rows(step, *options.padded_side);
    } else {
        sql = options.groups_inputs ? writer.join_of_groups(step, columns)
                                    : writer.select(step, columns);
    }
    return std::move(writer).finish(std::move(sql));
}

Spool spool_sql(const QueryTree& tree, const SpooledItem& spooled) {
    if (spooled.item == nullptr) {
        const Partitions none;
        SelectWriter writer(tree, none, false);
        std::string sql = writer.rows_to_keep(spooled.step);
        return {spooled.name, std::move(sql), writer.spools_read()};
    }
    const FromItem& item = *spooled.item;
    return {spooled.name,
            read_item(item, {item.kept_attributes.begin(), item.kept_attributes.end()}),
            {item.spools.begin(), item.spools.end()}};
}

}  // namespace infine::pg
