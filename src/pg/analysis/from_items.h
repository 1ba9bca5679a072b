// This file makes the FromItems that table and opaque steps read, and decides which are spooled.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pg/analysis/opacity.h"
#include "pg/analysis/query_tree.h"
#include "pg/parsing/parse.h"

namespace infine::pg {

// Returns the names by which a query knows the columns of an RTE. A relation's names come from the
// catalog, since a view's stored query does not follow renaming.
std::vector<std::string> column_names_of(const RangeTblEntry* entry);

// Unprintable is thrown if the deparsed text of an expression or item would not mean its tree.
struct Unprintable : std::exception {
    // This is the innermost expanded view around the expression or item, if there is one.
    Oid view = InvalidOid;
};

// A RunnableSelect is a detached copy of a SELECT that gives the same rows in every run, because it
// reads its nondeterministic parts from spools.
struct RunnableSelect {
    Query* query = nullptr;
    SpoolSet spools;
};

// FromItems makes one item for each node of the query, however often it is asked. Its functions may
// throw Unprintable.
class FromItems {
  public:
    FromItems(QueryTree& tree, const ParsedQuery& parsed, Opacity& opacity,
              const std::set<Oid>& unexpanded_views)
        : tree_(tree), parsed_(parsed), opacity_(opacity), unexpanded_views_(unexpanded_views) {}

    FromItem* whole_statement();
    // Returns the item of a table, or of a view that is not expanded.
    FromItem* relation(RangeTblEntry* entry);
    // Returns the item of a function, an XMLTABLE or a TABLESAMPLE.
    FromItem* opaque_entry(RangeTblEntry* entry, const Scope* scope);
    FromItem* opaque_select(Query* query, const Scope* scope,
                            const std::vector<std::string>& column_names);
    FromItem* opaque_cte(const CteReference& reference);

    // Returns the item of a step that is run whole. `place` is a SELECT or a set operation, and
    // `part` counts its stages from the top, so that part 0 is all of it.
    FromItem* part_of_select(const void* place, std::size_t part, Query* written,
                             const Scope* outer, const RunnableSelect& runnable,
                             const std::vector<std::string>& column_names);

    // Makes the SELECT of `scope` runnable. `entries` replace some of its RTEs, by rtable index.
    RunnableSelect runnable_select(const Scope* scope,
                                   const std::map<int, RunnableSelect>& entries);

    // Returns a SELECT of all columns of the item's spool.
    RunnableSelect runnable_select(FromItem* item);

    // Returns the view's query, or null if the view is not to be expanded.
    Query* expand_view(const RangeTblEntry* entry);

    // The free Vars of `written` must already stand for columns of the step tree.
    Expression expression(Node* written, const Scope* scope);

    void add_spool(FromItem* item);
    void add_spool(StepId step);

  private:
    std::string next_spool_name() const;
    FromItem* find(const void* place, std::size_t part = 0) const;
    FromItem* add(const void* place, RangeTblEntry* entry, const std::vector<std::string>& names,
                  std::size_t part = 0);
    FromItem* make_opaque(FromItem* item, const Scope* scope);
    // Makes the item's spool keep all columns, and returns the spool's name.
    std::string read_whole(FromItem* item, SpoolSet& spools);
    Node* spooled_subquery(Query* query, const Scope* scope, SpoolSet& spools);
    void spool_varying_subqueries(Expression& expression);
    Node* make_runnable(void* root, const Scope* scope, SpoolSet& spools);

    QueryTree& tree_;
    const ParsedQuery& parsed_;
    Opacity& opacity_;
    const std::set<Oid>& unexpanded_views_;
    std::map<std::pair<const void*, std::size_t>, FromItem*> items_;
    // The key is the SELECT that contains the sub-query.
    std::multimap<const Query*, Query*> spooled_subqueries_;
    std::map<const RangeTblEntry*, Query*> expanded_views_;
};

}  // namespace infine::pg
