// PostgreSQL's deparser prints text for a dump by a privileged role. This file adjusts a copy of
// the tree so that the text also means the same when the caller runs it:
//
// 1. Merged columns of joins are written out, and the columns of a sorted query are qualified.
// 2. The marks of CYCLE clauses become placeholders, and casts to hidden types are removed.
// 3. The deparser runs under fixed settings, and its text is put on one line.
//
// Text for people to read also loses its implied casts and outer parentheses, and spells ~~ as
// LIKE. read_back.cpp checks that the runnable text has kept its meaning.
#include "pg/printing/deparse.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "pg/backend/compat.h"
#include "pg/backend/settings.h"
#include "pg/trees/expressions.h"

namespace infine::pg {
namespace {

constexpr std::pair<std::string_view, std::string_view> kLikeKeywords[] = {
    {" ~~ ", " LIKE "}, {" !~~ ", " NOT LIKE "}, {" ~~* ", " ILIKE "}, {" !~~* ", " NOT ILIKE "}};

// Returns whether the node calls a prefix operator with ~~ in its name, which is not a LIKE.
bool is_prefix_like_operator(Node* node) {
    const auto* call = NODE_AS(OpExpr, node);
    return call != nullptr && list_length(call->args) == 1 &&
           std::string_view(guarded([&] { return get_opname(call->opno); })).find("~~") !=
               std::string_view::npos;
}

// Returns the constant with type unknown, which prints without a cast. Call it inside guarded().
Node* untyped_literal(const Const* constant) {
    Oid output_function = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(constant->consttype, &output_function, &is_varlena);
    const char* text = constant->constisnull
                           ? nullptr
                           : OidOutputFunctionCall(output_function, constant->constvalue);
    return as_node(makeConst(UNKNOWNOID, -1, InvalidOid, -2, CStringGetDatum(text),
                             constant->constisnull, false));
}

bool is_printed_in_quotes(const Const* constant) {
    const char category = ::TypeCategory(constant->consttype);
    return !constant->constisnull && category != TYPCATEGORY_NUMERIC &&
           category != TYPCATEGORY_BOOLEAN;
}

// The parser casts each argument to the type that the operator takes, so the text can omit the
// cast.
Node* shortened(Node* argument, Oid taken_type) {
    if (exprType(argument) != taken_type) {
        return argument;
    }
    const auto* constant = NODE_AS(Const, argument);
    if (constant != nullptr && constant->consttypmod < 0 && is_printed_in_quotes(constant)) {
        return untyped_literal(constant);
    }
    return without_implicit_cast(argument);
}

// Turns `(a)::text = 'x'::text` into `a = 'x'`, if the node is such a call and the short form
// finds the same operator. The tree is then fit only for deparsing. Call it inside guarded().
void omit_implied_types(Node* node) {
    auto* call = NODE_AS(OpExpr, node);
    if (call == nullptr || list_length(call->args) != 2) {
        return;
    }
    Oid left_type = InvalidOid;
    Oid right_type = InvalidOid;
    op_input_types(call->opno, &left_type, &right_type);
    if (right_type == ANYENUMOID && left_type == ANYENUMOID && !IsA(get_leftop(call), Const)) {
        right_type = exprType(get_leftop(call));
    }
    Node* left = shortened(get_leftop(call), left_type);
    Node* right = shortened(get_rightop(call), right_type);
    if (resolve_operator(get_opname(call->opno), exprType(left), exprType(right)) == call->opno) {
        linitial(call->args) = left;
        lsecond(call->args) = right;
    }
}

// Spells `~~` and its relatives as LIKE in `text`, which is what `nodes` were printed as.
std::string with_like_keywords(std::string_view text, const std::vector<NestedNode>& nodes) {
    if (std::ranges::any_of(nodes, is_prefix_like_operator, &NestedNode::node)) {
        return std::string(text);
    }
    std::string result;
    while (!text.empty()) {
        const auto* like = std::ranges::find_if(
            kLikeKeywords, [&](const auto& entry) { return text.starts_with(entry.first); });
        if (like != std::end(kLikeKeywords)) {
            result += like->second;
            text.remove_prefix(like->first.size());
            continue;
        }
        const bool is_quote = text.front() == '\'' || text.front() == '"';
        const std::size_t length =
            is_quote ? std::min(text.find(text.front(), 1), text.size() - 1) + 1 : 1;
        result += text.substr(0, length);
        text.remove_prefix(length);
    }
    return result;
}

// Returns whether the deparser puts needless parentheses around the whole expression.
bool is_printed_in_parentheses(Node* expression) {
    switch (nodeTag(expression)) {
        case T_BoolExpr:
        case T_BooleanTest:
        case T_DistinctExpr:
        case T_NullTest:
        case T_OpExpr:
        case T_ScalarArrayOpExpr:
            return true;
        case T_SubLink: {
            const SubLinkType type = NODE_AS(SubLink, expression)->subLinkType;
            return type == EXISTS_SUBLINK || type == ANY_SUBLINK || type == ALL_SUBLINK;
        }
        default:
            return false;
    }
}

// The parser turns the list of literals after IN into such an array.
bool is_array_of_constants(Node* node) {
    const auto* array = NODE_AS(ArrayExpr, node);
    bool are_constants = array != nullptr;
    for (int index = 0; are_constants && index < list_length(array->elements); ++index) {
        are_constants = IsA(list_nth(array->elements, index), Const);
    }
    return are_constants;
}

Node* leave_out_hidden_types(Node* node, void* context) {
    if (node == nullptr) {
        return nullptr;
    }
    if (auto* query = NODE_AS(Query, node)) {
        return as_node(query_tree_mutator(query, as_callback(leave_out_hidden_types), context,
                                          QTW_IGNORE_JOINALIASES));
    }
    Node* uncast = strip_implicit_coercions(node);
    const bool shows_type = uncast != node || IsA(node, Const) || is_array_of_constants(node);
    if (!shows_type || !is_hidden_type(exprType(node))) {
        return expression_tree_mutator(node, as_callback(leave_out_hidden_types), context);
    }
    if (uncast != node) {
        return leave_out_hidden_types(uncast, context);
    }
    if (IsA(node, ArrayExpr)) {
        node = as_node(
            evaluate_expr(reinterpret_cast<Expr*>(node), exprType(node), -1, exprCollation(node)));
    }
    return untyped_literal(NODE_AS(Const, node));
}

// Returns a copy that prints as the caller must have written it: with untyped literals, and without
// the casts to hidden types that the parser added. Call it inside guarded().
Node* without_hidden_types(Node* tree) {
    return leave_out_hidden_types(tree, nullptr);
}

// Returns the expression behind a Var of an unaliased join, or null for another Var. `queries`
// lists the queries around the Var, innermost first.
Node* merged_value_of(const Var* var, const List* queries) {
    const int level = static_cast<int>(var->varlevelsup);
    if (level >= list_length(queries) || var->varnosyn == 0 || var->varattnosyn <= 0) {
        return nullptr;
    }
    const RangeTblEntry* entry =
        rt_fetch(var->varnosyn, list_nth_node(Query, queries, level)->rtable);
    if (entry->rtekind != RTE_JOIN || entry->alias != nullptr) {
        return nullptr;
    }
    Node* value = as_node(copyObjectImpl(list_nth(entry->joinaliasvars, var->varattnosyn - 1)));
    IncrementVarSublevelsUp(value, level, 0);
    return value;
}

Node* write_out_merged(Node* node, void* context) {
    auto* queries = static_cast<List*>(context);
    if (auto* query = NODE_AS(Query, node)) {
        return as_node(query_tree_mutator(query, as_callback(write_out_merged),
                                          lcons(query, list_copy(queries)),
                                          QTW_IGNORE_JOINALIASES));
    }
    const auto* var = NODE_AS(Var, node);
    if (Node* value = var ? merged_value_of(var, queries) : nullptr) {
        return write_out_merged(value, context);
    }
    return expression_tree_mutator(node, as_callback(write_out_merged), context);
}

// Makes the deparser qualify the columns of a sorted query, even with only one table. In ORDER BY,
// a bare name could otherwise mean an output column.
void qualify_if_sorted(Query* query) {
    if ((query->sortClause == NIL && !query->hasDistinctOn) || list_length(query->rtable) != 1 ||
        rt_fetch(1, query->rtable)->rtekind == RTE_VALUES) {
        return;
    }
    // The deparser qualifies columns if the rtable has two entries, even if FROM lists only one.
    Alias* name = make_alias("*RESULT*", {});
    guarded([&] {
        RangeTblEntry* entry = makeNode(RangeTblEntry);
        entry->rtekind = RTE_RESULT;
        entry->eref = name;
        query->rtable = lappend(query->rtable, entry);
    });
}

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

// Calls `print` to deparse `tree`, which may be modified. After an error, the abort of the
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

// The deparser finds names in a range table, so a NameTable makes one with an RTE for each column.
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

bool is_hidden_type(Oid type) {
    const ObjectAddress address{TypeRelationId, type, 0};
    return type >= FirstNormalObjectId && !may_use_schema(get_object_namespace(&address));
}

Node* with_merged_columns_written_out(Node* root) {
    return copy_of(guarded([&] { return write_out_merged(root, NIL); }));
}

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
