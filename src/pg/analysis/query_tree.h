// The steps of a query with their PostgreSQL expressions. The core's Plan and all SQL derive from
// it.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/model/plan.h"
#include "pg/trees/nodes.h"
#include "pg/trees/with_queries.h"

namespace infine::pg {

using SpoolSet = std::set<std::size_t>;

// In both trees, a free Var stands for the column varno - 1.
struct Expression {
    // As written, with WITH queries that `scope` resolves.
    Node* written = nullptr;
    const Scope* scope = nullptr;
    // Detached from its scope. It reads `spools`.
    Node* runnable = nullptr;
    SpoolSet spools;
    // Sorted.
    std::vector<ColumnId> operands;
    // Two evaluations may differ, as those of a correlated sub-query with LIMIT do.
    bool may_vary = false;
};

struct Condition {
    Expression expression;
    // The column's name, if the condition comes from USING or NATURAL.
    std::string using_name;
};

// What a table reads, or a step that is opaque or run whole. Steps share it when a WITH query is
// used twice.
struct FromItem {
    // A table or a closed view. Otherwise the item is opaque.
    bool is_relation = false;
    // As in Expression. Only `written` is set for a relation or for the whole statement.
    RangeTblEntry* written = nullptr;
    const Scope* scope = nullptr;
    RangeTblEntry* runnable = nullptr;
    SpoolSet spools;
    // The caller's text, if the item is the whole statement.
    std::string statement;
    // Distinct, by attribute number less one. A dropped column has an empty name.
    std::vector<std::string> column_names;

    // A table with rows on other servers.
    bool is_remote = false;
    // A table that computes one of `kept_attributes` as it is read.
    bool has_virtual_columns = false;

    // Set if the item is run only once. The spool then holds `kept_attributes`.
    std::optional<std::size_t> spool;
    std::set<AttrNumber> kept_attributes;
};

// The name of one of the item's columns, which may be a system column.
std::string attribute_name(const FromItem& item, AttrNumber attribute);

// Functions in FROM whose arguments come from each row of a step.
struct RowFunction {
    struct Call {
        Expression expression;
        // As in `AS (a integer)`, for a function that returns records.
        std::string column_definitions;
    };

    std::vector<Call> calls;
    bool has_ordinality = false;
    // A row for which they give nothing is kept.
    bool is_outer = false;
    std::vector<std::string> column_names;
};

struct SpooledItem {
    std::string name;
    // Null if the spool holds the rows of `step`.
    const FromItem* item = nullptr;
    StepId step = 0;
};

struct NamedColumn {
    std::string name;
    ColumnId column = 0;
};

struct TreeColumn {
    StepId origin = 0;
    // A Var that stands for the column, with its type and collation.
    Node* reference = nullptr;
    // Either an expression, or an attribute of the origin's item: 0 for the whole row.
    std::optional<Expression> expression;
    AttrNumber attribute = InvalidAttrNumber;
    // An output, a condition or a DISTINCT needs it.
    bool is_used = false;
};

// Some columns of a step whose rows are on other servers, in a spool.
struct LocalCopy {
    std::size_t spool = 0;
    std::vector<ColumnId> columns;
};

struct TreeStep {
    Operator op = Operator::kTable;
    std::vector<StepId> inputs;
    std::optional<StepId> parent;
    std::vector<Condition> conditions;
    // What the caller named a table, an opaque step, or the SELECT of a computation or DISTINCT.
    std::string alias;
    // For a table, and a step that is opaque or run whole. Only the last has inputs too.
    FromItem* item = nullptr;
    std::optional<RowFunction> function;
    std::vector<ColumnId> primary_key;
    // The columns of the item or function.
    std::map<AttrNumber, ColumnId> attributes;
    // The select list of a computation or DISTINCT, or the merged columns of a join's USING.
    std::vector<NamedColumn> select_list;
    // Set if one of its expressions may vary. The spool holds the used columns that it gives.
    std::optional<std::size_t> spool;
    std::vector<LocalCopy> copies;
};

// References to steps and columns stay valid as more are added.
class QueryTree {
  public:
    StepId add_step(Operator op, const std::vector<StepId>& inputs);
    StepId add_leaf(FromItem* item, std::string alias);
    void set_input(StepId step, std::size_t side, StepId input);

    // The column that `var` reads from a table or opaque step. It is added on first use.
    ColumnId attribute_column(StepId leaf, const Var* var);
    // The same, for the output of an item's SELECT.
    ColumnId attribute_column(StepId leaf, const TargetEntry* output);
    ColumnId add_expression(StepId origin, Expression expression);

    bool carries(StepId step, ColumnId column) const;
    bool carries_all(StepId step, const std::vector<ColumnId>& wanted) const;

    std::deque<TreeStep> steps;
    std::deque<TreeColumn> columns;
    std::deque<FromItem> items;
    std::deque<Scope> scopes;
    std::vector<SpooledItem> spools;

  private:
    ColumnId attribute_column(StepId leaf, AttrNumber attribute, const Node* typed_like);
    ColumnId add_column(StepId origin, const Node* typed_like);
};

}  // namespace infine::pg
