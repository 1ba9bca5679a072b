// Writes a step as the SQL that a person would write, for the "subquery" column.
//
// DisplayWriter builds a Clause bottom-up: a FROM item, and the quals that are still to be applied.
// Quals are carried upward into one final WHERE. A sub-select is opened only for DISTINCT, for
// computed columns, and for quals on the nullable side of an outer join. USING is kept where it
// still finds the same columns. At every step, SELECT * FROM followed by the clause gives that
// step's rows.

#include "pg/sql/display.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/runtime/interrupts.h"
#include "pg/printing/deparse.h"
#include "pg/printing/names.h"
#include "pg/printing/read_back.h"
#include "pg/sql/join_clauses.h"

namespace infine::pg {
namespace {

// A StarColumn is one of the columns that `*` expands to. It has no id if the query never mentions
// it.
struct StarColumn {
    std::string name;
    std::optional<ColumnId> id;
};

// A Clause is a step written as a FROM item, with the quals that a later WHERE must still apply.
struct Clause {
    std::string from;
    std::vector<const Expression*> where;
    bool is_join = false;
    // The alias is that of the clause's first table. A sub-select around the clause hides that
    // table, and so can reuse the alias.
    std::string alias;
    ColumnNames names;
    std::vector<StarColumn> star;
};

template <typename Element>
void append(std::vector<Element>& target, const std::vector<Element>& more) {
    target.insert(target.end(), more.begin(), more.end());
}

// USING finds its columns by name, and a side may have more columns here than in the query.
bool using_finds(const Condition& condition, const Clause& side) {
    const auto is_named = [&](const StarColumn& column) {
        return column.name == condition.using_name;
    };
    if (std::ranges::count_if(side.star, is_named) != 1) {
        return false;
    }
    const std::optional<ColumnId> found = std::ranges::find_if(side.star, is_named)->id;
    return found && std::ranges::binary_search(condition.expression.operands, *found);
}

bool keeps_using(const TreeStep& join, const Clause& left, const Clause& right) {
    return !join.select_list.empty() &&
           std::ranges::all_of(join.conditions, [&](const Condition& condition) {
               return condition.using_name.empty() ||
                      (using_finds(condition, left) && using_finds(condition, right));
           });
}

class DisplayWriter {
  public:
    DisplayWriter(const QueryTree& tree, Qualification qualification)
        : tree_(tree), style_{.is_for_reading = true, .qualification = qualification} {}

    std::string display(StepId step) { return text_of(clause_of(step)); }

  private:
    Clause clause_of(StepId id) {
        check_for_interrupts();
        const TreeStep& step = tree_.steps[id];
        if (step.item != nullptr) {
            return leaf(step);
        }
        if (step.function) {
            return function_join(step, *step.function);
        }
        if (is_join(step.op)) {
            return join(step);
        }
        if (step.op == Operator::kComputation || step.op == Operator::kDistinct) {
            return subselect(step);
        }
        Clause clause = clause_of(step.inputs[0]);
        append(clause.where, conditions_of(step));
        return clause;
    }

    Clause leaf(const TreeStep& step) {
        const FromItem& item = *step.item;
        Clause clause;
        clause.alias = aliases_.claim(step.alias);
        if (item.is_relation) {
            clause.from = relation_sql(item.written, style_.qualification);
            if (clause.alias != relation_name(item.written->relid)) {
                clause.from += " " + identifier(clause.alias);
            }
        } else if (!item.statement.empty() && !item_reads_back(item.written, item.column_names)) {
            // The line break ends a trailing comment.
            const bool may_end_in_comment = item.statement.find("--") != std::string::npos;
            clause.from = "(" + item.statement + (may_end_in_comment ? "\n) " : ") ") +
                          alias_sql(clause.alias, item.column_names);
        } else {
            const auto* entry = NODE_AS(RangeTblEntry, detach(item.written, item.scope));
            clause.from = deparse_item(entry, clause.alias, item.column_names, style_);
        }
        for (const std::string& name : item.column_names) {
            clause.star.push_back({name, std::nullopt});
        }
        for (const auto& [attribute, column] : step.attributes) {
            const bool is_whole_row = attribute == InvalidAttrNumber;
            clause.names[column] = {clause.alias,
                                    is_whole_row ? "" : attribute_name(item, attribute)};
            if (attribute > 0) {
                clause.star[attribute - 1].id = column;
            }
        }
        return clause;
    }

    Clause subselect(const TreeStep& step) {
        // A computation right below a DISTINCT is written out in its select list.
        const TreeStep& input = tree_.steps[step.inputs[0]];
        const bool is_distinct = step.op == Operator::kDistinct;
        const bool shares_list =
            is_distinct && input.op == Operator::kComputation && input.item == nullptr;
        // The sub-select hides the aliases inside it.
        DistinctNames outer_aliases = std::exchange(aliases_, {});
        const Clause inner = clause_of(shares_list ? input.inputs[0] : step.inputs[0]);
        aliases_ = std::move(outer_aliases);
        return wrap(inner, is_distinct ? "SELECT DISTINCT " : "SELECT ", step.select_list,
                    aliases_.claim(step.alias));
    }

    Clause join(const TreeStep& step) {
        Clause left = join_input(step, 0);
        Clause right = join_input(step, 1);
        const bool needs_key = needs_hash_key(tree_, step);
        const bool has_using = !needs_key && keeps_using(step, left, right);
        const bool is_cross = step.op == Operator::kInnerJoin && step.conditions.empty();

        Clause clause = std::move(left);
        clause.from += is_cross ? " CROSS JOIN " : join_keywords(step.op);
        clause.from += right.is_join ? "(" + right.from + ")" : right.from;
        clause.is_join = true;
        clause.names.merge(right.names);
        append(clause.where, right.where);
        append(clause.star, right.star);
        if (has_using) {
            add_using(step, clause);
        } else if (!is_cross) {
            const std::string written = all_of(conditions_of(step), clause.names);
            clause.from += " ON ";
            clause.from +=
                needs_key ? "(" + written + ") AND " + constant_hash_key(clause.alias, right.alias)
                          : written;
        }
        return clause;
    }

    Clause function_join(const TreeStep& step, const LateralFunction& function) {
        Clause clause = clause_of(step.inputs[0]);
        clause.from += function_join_sql(
            function, [&](const Expression& call) { return all_of({&call}, clause.names); });
        const std::string alias = aliases_.claim(step.alias);
        clause.from += alias_sql(alias, function.column_names);
        clause.is_join = true;
        const std::size_t first = clause.star.size();
        for (const std::string& name : function.column_names) {
            clause.star.push_back({name, std::nullopt});
        }
        for (const auto& [attribute, column] : step.attributes) {
            clause.names[column] = {alias, function.column_names.at(attribute - 1)};
            clause.star[first + attribute - 1].id = column;
        }
        if (function.is_outer) {
            clause.from += " ON " + all_of(conditions_of(step), clause.names);
        }
        return clause;
    }

    static std::vector<const Expression*> conditions_of(const TreeStep& step) {
        std::vector<const Expression*> conditions;
        for (const Condition& condition : step.conditions) {
            conditions.push_back(&condition.expression);
        }
        return conditions;
    }

    static void add_using(const TreeStep& join, Clause& clause) {
        std::vector<std::string> names;
        for (const NamedColumn& merged : join.select_list) {
            names.push_back(identifier(merged.name));
            std::erase_if(clause.star,
                          [&](const StarColumn& column) { return column.name == merged.name; });
            clause.star.push_back({merged.name, merged.column});
        }
        clause.from += " USING (" + separated(names, ", ") + ")";
        // Quals beside USING go to WHERE, which is safe because only an inner join can have them.
        for (const Condition& condition : join.conditions) {
            if (condition.using_name.empty()) {
                clause.where.push_back(&condition.expression);
            }
        }
    }

    // The quals of a nullable side cannot wait until after the outer join, so they go into a
    // sub-select.
    Clause join_input(const TreeStep& join, std::size_t side) {
        Clause clause = clause_of(join.inputs[side]);
        if (clause.where.empty() || !pads(join.op, side)) {
            return clause;
        }
        const bool star_has_all = std::ranges::all_of(clause.names, [&](const auto& named) {
            return std::ranges::find(clause.star, named.first, &StarColumn::id) !=
                   clause.star.end();
        });
        if (star_has_all && !clause.is_join) {
            clause.from = "(SELECT * FROM " + text_of(clause) + ") " + identifier(clause.alias);
            clause.where.clear();
            return clause;
        }
        std::vector<NamedColumn> list;
        list.reserve(clause.names.size());
        for (const auto& [column, named] : clause.names) {
            list.push_back({named.name.empty() ? named.alias : named.name, column});
        }
        return wrap(clause, "SELECT ", list, clause.alias);
    }

    Clause wrap(const Clause& inner, const std::string& head, const std::vector<NamedColumn>& list,
                const std::string& alias) const {
        Clause clause;
        clause.alias = alias;
        DistinctNames distinct;
        std::vector<std::string> entries;
        for (const NamedColumn& listed : list) {
            const std::string value = value_of(listed.column, inner.names);
            const std::string name = distinct.claim(listed.name);
            const auto named = inner.names.find(listed.column);
            const bool keeps_name = named != inner.names.end() && named->second.name == name;
            entries.push_back(keeps_name ? value : value + " AS " + identifier(name));
            clause.names.try_emplace(listed.column, ColumnName{alias, name});
            clause.star.push_back({name, listed.column});
        }
        clause.from = "(" + head + separated(entries, ", ") + " FROM " + text_of(inner) + ") " +
                      identifier(alias);
        return clause;
    }

    std::string value_of(ColumnId column, const ColumnNames& names) const {
        const auto named = names.find(column);
        if (named != names.end() && named->second.name.empty()) {
            return whole_row_sql(named->second.alias);
        }
        return deparse(written_out(tree_.columns[column].reference, names), names, style_);
    }

    // Replaces the columns that have no name here, such as a full join's merged ones, by their
    // expressions.
    Node* written_out(Node* expression, const ColumnNames& names) const {
        std::map<VarKey, Node*> replacements;
        for (const Var* var : free_vars(expression)) {
            if (!names.contains(column_of(var))) {
                const Expression& definition = tree_.columns[column_of(var)].expression.value();
                replacements[key_of(var)] =
                    written_out(detach(definition.written, definition.scope), names);
            }
        }
        return replace_vars(expression, replacements);
    }

    std::string all_of(const std::vector<const Expression*>& conditions,
                       const ColumnNames& names) const {
        std::vector<std::string> parts;
        for (const Expression* condition : conditions) {
            Node* tree = written_out(detach(condition->written, condition->scope), names);
            const std::string text = deparse(tree, names, style_);
            parts.push_back(is_orclause(tree) && conditions.size() > 1 ? "(" + text + ")" : text);
        }
        return parts.empty() ? "true" : separated(parts, " AND ");
    }

    std::string text_of(const Clause& clause) const {
        return clause.where.empty() ? clause.from
                                    : clause.from + " WHERE " + all_of(clause.where, clause.names);
    }

    const QueryTree& tree_;
    Style style_;
    DistinctNames aliases_;
};

}  // namespace

std::string display_sql(const QueryTree& tree, StepId step, Qualification qualification) {
    return DisplayWriter(tree, qualification).display(step);
}

}  // namespace infine::pg
