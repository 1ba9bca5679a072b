// A QueryTree holds a query's steps with their PostgreSQL expressions. The core's Plan and all
// generated SQL derive from the QueryTree.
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

// In both trees of an Expression, a free Var stands for the column whose id is varno - 1.
struct Expression {
    // This tree is as the caller wrote it, and `scope` resolves its WITH queries.
    Node* written = nullptr;
    const Scope* scope = nullptr;
    // This tree is detached from the scope, and reads `spools` in place of some sub-queries.
    Node* runnable = nullptr;
    SpoolSet spools;
    // The operands are the columns that the expression reads, in ascending order.
    std::vector<ColumnId> operands;
    // Two evaluations may differ, as those of a correlated sub-query with LIMIT do.
    bool may_vary = false;
};

struct Condition {
    Expression expression;
    // A qual that comes from USING or NATURAL has its column's name here.
    std::string using_name;
};

// A FromItem is what a table step, an opaque step or a step that is run whole reads. Several steps
// share one item when a WITH query is used twice.
struct FromItem {
    // A relation is a table or an unexpanded view. Any other item is opaque.
    bool is_relation = false;
    // These fields are as in Expression. A relation or the whole statement has only `written`.
    RangeTblEntry* written = nullptr;
    const Scope* scope = nullptr;
    RangeTblEntry* runnable = nullptr;
    SpoolSet spools;
    // The item of the whole statement has the caller's text here.
    std::string statement;
    // The names are distinct, and indexed by attnum - 1. A dropped column has an empty name.
    std::vector<std::string> column_names;

    // A remote table has its rows on other servers.
    bool is_remote = false;
    // One of `kept_attributes` is a virtual generated column, which is computed as it is read.
    bool has_virtual_columns = false;

    // An item that is run only once has a spool, which holds `kept_attributes`.
    std::optional<std::size_t> spool;
    std::set<AttrNumber> kept_attributes;
};

// Returns the name of one of the item's columns, which may be a system column.
std::string attribute_name(const FromItem& item, AttrNumber attribute);

// This struct describes a LATERAL function RTE, which is called for each row of a step.
struct LateralFunction {
    struct Call {
        Expression expression;
        // A function that returns record has definitions, as in `AS (a integer)`.
        std::string column_definitions;
    };

    std::vector<Call> calls;
    bool has_ordinality = false;
    // An outer join keeps an input row for which the functions return no rows.
    bool is_outer = false;
    std::vector<std::string> column_names;
};

struct SpooledItem {
    std::string name;
    // The item is null if the spool holds the rows of `step`.
    const FromItem* item = nullptr;
    StepId step = 0;
};

struct NamedColumn {
    std::string name;
    ColumnId column = 0;
};

struct TreeColumn {
    StepId origin = 0;
    // The reference is a Var that stands for the column, with its type and collation.
    Node* reference = nullptr;
    // A column is an expression, or an attribute of its origin's item. Attribute 0 is the whole
    // row.
    std::optional<Expression> expression;
    AttrNumber attribute = InvalidAttrNumber;
    // A column is used if an output, a qual or a DISTINCT needs it.
    bool is_used = false;
};

// A LocalCopy is a spool with some columns of a step whose rows are on other servers.
struct LocalCopy {
    std::size_t spool = 0;
    std::vector<ColumnId> columns;
};

struct TreeStep {
    Operator op = Operator::kTable;
    std::vector<StepId> inputs;
    std::optional<StepId> parent;
    std::vector<Condition> conditions;
    // The alias is the caller's name for a leaf, or for the SELECT of a computation or DISTINCT.
    std::string alias;
    // Tables, opaque steps and steps that are run whole have an item. Only the last have inputs
    // too.
    FromItem* item = nullptr;
    std::optional<LateralFunction> function;
    std::vector<ColumnId> primary_key;
    // This map gives the column for each attribute of the item or function that has been
    // referenced.
    std::map<AttrNumber, ColumnId> attributes;
    // This list has the outputs of a computation or DISTINCT, or the merged columns of a USING.
    std::vector<NamedColumn> select_list;
    // A step with an expression that may vary has a spool, which holds the step's used columns.
    std::optional<std::size_t> spool;
    std::vector<LocalCopy> copies;
};

// References to steps and columns stay valid as more are added.
class QueryTree {
  public:
    StepId add_step(Operator op, const std::vector<StepId>& inputs);
    StepId add_leaf(FromItem* item, std::string alias);
    void set_input(StepId step, std::size_t side, StepId input);

    // Returns the column that `var` reads from a table or opaque step, and adds it on first use.
    ColumnId attribute_column(StepId leaf, const Var* var);
    // Returns the column for an output of the SELECT of a step's item, and adds it on first use.
    ColumnId attribute_column(StepId leaf, const TargetEntry* output);
    ColumnId add_expression(StepId origin, Expression expression);

    // A step carries a column if the column's origin is that step or a step below it.
    bool carries(StepId step, ColumnId column) const;
    bool carries_all(StepId step, const std::vector<ColumnId>& wanted) const;

    std::deque<TreeStep> steps;
    std::deque<TreeColumn> columns;
    std::deque<FromItem> items;
    std::deque<Scope> scopes;
    std::vector<SpooledItem> spools;

  private:
    ColumnId attribute_column(StepId leaf, AttrNumber attribute, const Node* type_source);
    ColumnId add_column(StepId origin, const Node* type_source);
};

}  // namespace infine::pg
