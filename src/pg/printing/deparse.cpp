#include "pg/printing/deparse.h"

#include <string_view>

#include "pg/backend/settings.h"
#include "pg/printing/hidden_types.h"
#include "pg/printing/names.h"
#include "pg/printing/qualify.h"
#include "pg/printing/readable.h"

namespace infine::pg {
namespace {

// The deparser would print the marks of a CYCLE clause with a cast, but the grammar takes only
// `type 'text'` there. So they are printed as placeholders, which are then replaced.
class CycleMarks {
  public:
    void take_from(Node* node) {
        const auto* cte = NODE_AS(CommonTableExpr, node);
        if (CTECycleClause* cycle = cte != nullptr ? cte->cycle_clause : nullptr) {
            take(cycle->cycle_mark_value);
            take(cycle->cycle_mark_default);
        }
    }

    std::string put_into(std::string text) const {
        for (std::size_t index = 0; index < marks_.size(); ++index) {
            const std::string printed = "'" + placeholder(index) + "'";
            if (const std::size_t at = text.find(printed); at != std::string::npos) {
                text.replace(at, printed.size(), marks_[index]);
            }
        }
        return text;
    }

  private:
    static std::string placeholder(std::size_t index) {
        return "infine mark " + std::to_string(index);
    }

    void take(Node*& mark) {
        int32 typmod = -1;
        const auto* constant = NODE_AS(
            Const, guarded([&] {
                Node* bare = strip_implicit_coercions(mark);
                const bool has_length = IsA(bare, FuncExpr) && exprIsLengthCoercion(bare, &typmod);
                return has_length ? as_node(linitial(castNode(FuncExpr, bare)->args)) : bare;
            }));
        if (constant == nullptr || constant->consttype == BOOLOID) {
            return;
        }
        marks_.emplace_back(constant->constisnull ? "NULL" : guarded([&] {
            const char* text = quote_literal_cstr(
                DatumGetCString(NODE_AS(Const, untyped_literal(constant))->constvalue));
            return constant->consttype == TEXTOID
                       ? text
                       : psprintf("%s %s", format_type_with_typemod(constant->consttype, typmod),
                                  text);
        }));
        const std::string name = placeholder(marks_.size() - 1);
        mark = guarded([&] {
            return as_node(makeConst(UNKNOWNOID, -1, InvalidOid, -2,
                                     CStringGetDatum(pstrdup(name.c_str())), false, false));
        });
    }

    std::vector<std::string> marks_;
};

// Outside quotes, each run of white space becomes one space, or none beside a parenthesis.
std::string on_one_line(std::string_view text) {
    std::string line;
    char open_quote = '\0';
    bool is_after_space = false;
    for (const char next : text) {
        if (open_quote == '\0' && (next == ' ' || next == '\n')) {
            is_after_space = true;
            continue;
        }
        if (is_after_space && !line.empty() && line.back() != '(' && next != ')') {
            line += ' ';
        }
        is_after_space = false;
        line += next;
        // A doubled quote closes and opens again, and the deparser escapes in no other way.
        if (next == open_quote) {
            open_quote = '\0';
        } else if (open_quote == '\0' && (next == '\'' || next == '"')) {
            open_quote = next;
        }
    }
    return line;
}

// Calls `print` to deparse `tree`, which this may change. After an error, the abort of the
// transaction or subtransaction restores the settings.
template <typename Print>
std::string print_tree(void* tree, Style style, Print print) {
    const auto nodes = nodes_in(tree);
    const int level = guarded(NewGUCNestLevel);
    guarded([&] {
        set_local("datestyle", "ISO");
        set_local("intervalstyle", "postgres");
        set_local("extra_float_digits", "3");
        if (style.qualification == Qualification::kAlways) {
            set_local("search_path", "");
        }
    });
    CycleMarks marks;
    for (const NestedNode& nested : nodes) {
        marks.take_from(nested.node);
        if (style.is_for_reading) {
            guarded([&] { omit_implied_types(nested.node); });
        }
    }
    const std::string line = marks.put_into(
        on_one_line(guarded([&] { return print(without_hidden_types(as_node(tree))); })));
    guarded([&] { AtEOXact_GUC(true, level); });
    return style.is_for_reading ? with_like_keywords(line, nodes) : line;
}

// The deparser finds names in a range table. This one has an entry for each column.
class NameTable {
  public:
    // Makes `var` refer to a new entry.
    void add(Var* var, const ColumnName& column) {
        Alias* alias = make_alias(column.alias, {column.name});
        guarded([&] {
            RangeTblEntry* entry = makeNode(RangeTblEntry);
            entry->rtekind = RTE_SUBQUERY;
            entry->eref = alias;
            entries_ = lappend(entries_, entry);
            aliases_ = lappend(aliases_, alias->aliasname);
        });
        var->varnosyn = var->varno = list_length(entries_);
        var->varattnosyn = var->varattno = column.name.empty() ? InvalidAttrNumber : 1;
    }

    // Call it inside guarded().
    List* context() const {
        PlannedStmt* statement = makeNode(PlannedStmt);
        statement->rtable = entries_;
        return deparse_context_for_plan_tree(statement, aliases_);
    }

  private:
    List* entries_ = NIL;
    List* aliases_ = NIL;
};

std::string deparse_query(Query* written, Style style) {
    auto* query = NODE_AS(Query, with_merged_columns_written_out(as_node(written)));
    qualify_if_sorted(query);
    return print_tree(query, style, [&](Node* tree) {
        return pg_get_querydef(NODE_AS(Query, tree), style.is_for_reading);
    });
}

}  // namespace

std::string deparse(Node* expression, const ColumnNames& names, Style style) {
    Node* copy = with_merged_columns_written_out(expression);
    NameTable table;
    for (Var* var : free_vars(copy)) {
        table.add(var, names.at(column_of(var)));
    }
    const std::string text = print_tree(copy, style, [&](Node* tree) {
        return deparse_expression(tree, table.context(), true, true);
    });
    return style.is_for_reading && is_printed_in_parentheses(copy) ? text.substr(1, text.size() - 2)
                                                                   : text;
}

std::string deparse_item(const RangeTblEntry* entry, const std::string& alias,
                         const std::vector<std::string>& column_names, Style style) {
    if (entry->rtekind == RTE_SUBQUERY) {
        const bool keeps_names = output_entry_names(entry->subquery) == column_names;
        return "(" + deparse_query(entry->subquery, style) + ") " +
               (keeps_names ? identifier(alias) : alias_sql(alias, column_names));
    }
    RangeTblEntry* copy = copy_of(entry);
    copy->alias = copy->eref = make_alias(alias, column_names);
    copy->lateral = false;
    constexpr std::string_view kHead = "SELECT FROM ";
    return deparse_query(select_from(copy), style).substr(kHead.size());
}

}  // namespace infine::pg
