// Makes the items that table and opaque steps read, and decides which of them are spooled.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pg/analysis/opacity.h"
#include "pg/analysis/query_tree.h"
#include "pg/parsing/parse.h"

namespace infine::pg {

// The names by which a query knows the columns of one of its FROM items. Those of a relation are
// the catalog's, since a view's query does not follow renaming.
std::vector<std::string> column_names_of(const RangeTblEntry* entry);

// The text of an expression or opaque item would mean something else than its tree.
struct Unprintable : std::exception {
    // The innermost opened view around it, if any.
    Oid view = InvalidOid;
};

// A detached SELECT with the rows of another, whose undetermined parts it reads from spools.
struct StandIn {
    Query* query = nullptr;
    SpoolSet spools;
};

// Asked twice about one place in the query's text, it gives the same item. It throws Unprintable.
class FromItems {
  public:
    FromItems(QueryTree& tree, const ParsedQuery& parsed, Opacity& opacity,
              const std::set<Oid>& closed_views)
        : tree_(tree), parsed_(parsed), opacity_(opacity), closed_views_(closed_views) {}

    FromItem* whole_statement();
    // A table, or a view that stays closed.
    FromItem* relation(RangeTblEntry* entry);
    // A function, XMLTABLE or TABLESAMPLE.
    FromItem* opaque_entry(RangeTblEntry* entry, const Scope* scope);
    FromItem* opaque_select(Query* query, const Scope* scope,
                            const std::vector<std::string>& column_names);
    FromItem* opaque_cte(const CteReference& reference);

    // For a step that is run whole. Part 0 of a place is all of that SELECT or set operation.
    FromItem* part_of_select(const void* place, std::size_t part, Query* written,
                             const Scope* outer, const StandIn& runnable,
                             const std::vector<std::string>& column_names);

    // For the SELECT of `scope`, given those for some of its FROM items, by their indexes.
    StandIn stand_in(const Scope* scope, const std::map<int, StandIn>& entries);

    // For the SELECT whose rows are those of the item.
    StandIn stand_in(FromItem* item);

    // The view's query, or null if the view stays closed.
    Query* open_view(const RangeTblEntry* entry);

    // `written` must already have columns for its Vars.
    Expression expression(Node* written, const Scope* scope);

    void add_spool(FromItem* item);
    void add_spool(StepId step);

  private:
    std::string next_spool_name() const;
    FromItem* find(const void* place, std::size_t part = 0) const;
    FromItem* add(const void* place, RangeTblEntry* entry, const std::vector<std::string>& names,
                  std::size_t part = 0);
    FromItem* make_opaque(FromItem* item, const Scope* scope);
    // Has the spool keep all columns, and returns its name.
    std::string read_whole(FromItem* item, SpoolSet& spools);
    Node* spooled_subquery(Query* query, const Scope* scope, SpoolSet& spools);
    void spool_varying_subqueries(Expression& expression);
    Node* make_runnable(void* root, const Scope* scope, SpoolSet& spools);

    QueryTree& tree_;
    const ParsedQuery& parsed_;
    Opacity& opacity_;
    const std::set<Oid>& closed_views_;
    std::map<std::pair<const void*, std::size_t>, FromItem*> items_;
    // By the SELECT that they stand in.
    std::multimap<const Query*, Query*> spooled_subqueries_;
    std::map<const RangeTblEntry*, Query*> opened_views_;
};

}  // namespace infine::pg
