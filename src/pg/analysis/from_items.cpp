#include "pg/analysis/from_items.h"

#include <algorithm>
#include <set>

#include "pg/printing/names.h"
#include "pg/printing/read_back.h"
#include "pg/trees/size_limits.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

List* catalog_column_names(Oid relation_id) {
    return guarded([&] {
        ::Relation relation = relation_open(relation_id, AccessShareLock);
        List* names = NIL;
        for (int index = 0; index < RelationGetNumberOfAttributes(relation); ++index) {
            const auto* attribute = TupleDescAttr(RelationGetDescr(relation), index);
            const char* name = attribute->attisdropped ? "" : NameStr(attribute->attname);
            names = lappend(names, makeString(pstrdup(name)));
        }
        relation_close(relation, NoLock);
        return names;
    });
}

RangeTblEntry* subquery_entry(Query* query) {
    return guarded([&] {
        RangeTblEntry* entry = makeNode(RangeTblEntry);
        entry->rtekind = RTE_SUBQUERY;
        entry->subquery = query;
        entry->inFromCl = true;
        return entry;
    });
}

std::vector<SubLink*> outermost_sublinks(Node* expression) {
    std::vector<SubLink*> links;
    for (const auto [node, depth] : nodes_in(expression)) {
        if (auto* link = NODE_AS(SubLink, node); link && depth == 0) {
            links.push_back(link);
        }
    }
    return links;
}

// Builds SELECT * FROM the spool of `spooled`. The deparser takes the spool for a WITH query.
Query* select_from_spool(Alias* spool, const Query* spooled) {
    RangeTblEntry* entry = guarded([] { return makeNode(RangeTblEntry); });
    entry->rtekind = RTE_CTE;
    entry->ctename = spool->aliasname;
    entry->alias = entry->eref = spool;
    entry->inFromCl = true;
    mark_as_spool(entry);
    Query* query = select_from(entry);
    for (TargetEntry* output : output_entries(spooled)) {
        guarded([&] {
            Var* var = makeVarFromTargetEntry(1, output);
            entry->coltypes = lappend_oid(entry->coltypes, var->vartype);
            entry->coltypmods = lappend_int(entry->coltypmods, var->vartypmod);
            entry->colcollations = lappend_oid(entry->colcollations, var->varcollid);
            query->targetList = lappend(query->targetList, makeTargetEntry(&var->xpr, output->resno,
                                                                           output->resname, false));
        });
    }
    return query;
}

}  // namespace

std::vector<std::string> column_names_of(const RangeTblEntry* entry) {
    switch (entry->rtekind) {
        case RTE_RELATION:
            return strings_in(catalog_column_names(entry->relid));
        case RTE_TABLEFUNC:
            // The deparser prints a table function's COLUMNS clause, and no column aliases.
            return strings_in(entry->tablefunc->colnames);
        default:
            return strings_in(entry->eref->colnames);
    }
}

FromItem* FromItems::whole_statement() {
    FromItem* item =
        add(&parsed_, subquery_entry(parsed_.query), output_entry_names(parsed_.query));
    item->statement = parsed_.statement;
    return item;
}

FromItem* FromItems::relation(RangeTblEntry* entry) {
    if (FromItem* known = find(entry)) {
        return known;
    }
    FromItem* item = add(entry, entry, column_names_of(entry));
    item->is_relation = true;
    if (is_view(entry) && opacity_.view_may_vary(entry->relid)) {
        add_spool(item);
    }
    return item;
}

FromItem* FromItems::opaque_entry(RangeTblEntry* entry, const Scope* scope) {
    FromItem* known = find(entry);
    return known ? known : make_opaque(add(entry, entry, column_names_of(entry)), scope);
}

FromItem* FromItems::opaque_select(Query* query, const Scope* scope,
                                   const std::vector<std::string>& column_names) {
    FromItem* known = find(query);
    return known ? known : make_opaque(add(query, subquery_entry(query), column_names), scope);
}

FromItem* FromItems::opaque_cte(const CteReference& reference) {
    if (FromItem* known = find(reference.cte->ctequery)) {
        return known;
    }
    RangeTblEntry* entry = subquery_entry(body_of(reference));
    return make_opaque(add(reference.cte->ctequery, entry, column_names_of(reference.entry)),
                       reference.scope);
}

FromItem* FromItems::part_of_select(const void* place, std::size_t part, Query* written,
                                    const Scope* outer, const RunnableSelect& runnable,
                                    const std::vector<std::string>& column_names) {
    if (FromItem* known = find(place, part)) {
        return known;
    }
    check_tree_size();
    FromItem* item = add(place, subquery_entry(written), column_names, part);
    item->scope = outer;
    item->runnable = subquery_entry(runnable.query);
    item->spools = runnable.spools;
    // Only the whole SELECT is checked, since a part of it uses no name that the whole does not.
    if (place == written && !item_reads_back(item->runnable, item->column_names)) {
        throw Unprintable();
    }
    add_spool(item);
    return item;
}

RunnableSelect FromItems::runnable_select(const Scope* scope,
                                          const std::map<int, RunnableSelect>& entries) {
    RunnableSelect made{without_with_clause(scope->query), {}};
    const std::vector<SubLink*> written = outermost_sublinks(as_node(scope->query->jointree));
    const std::vector<SubLink*> copied = outermost_sublinks(as_node(made.query->jointree));
    for (std::size_t index = 0; index < written.size(); ++index) {
        auto* query = NODE_AS(Query, written[index]->subselect);
        if (written[index]->subLinkType != EXISTS_SUBLINK && free_vars(query).empty() &&
            opacity_.depends_on_order(as_node(query))) {
            copied.at(index)->subselect = spooled_subquery(query, scope, made.spools);
        }
    }
    for (const auto& [index, inner] : entries) {
        const RangeTblEntry* replaced = rt_fetch(index, scope->query->rtable);
        RangeTblEntry* entry = subquery_entry(copy_of(inner.query));
        entry->alias = entry->eref =
            make_alias(replaced->eref->aliasname, column_names_of(replaced));
        entry->inFromCl = replaced->inFromCl;
        lfirst(list_nth_cell(made.query->rtable, index - 1)) = entry;
        made.spools.insert(inner.spools.begin(), inner.spools.end());
    }
    made.query = NODE_AS(Query, make_runnable(made.query, scope, made.spools));
    return made;
}

RunnableSelect FromItems::runnable_select(FromItem* item) {
    RunnableSelect made;
    const std::string spool = read_whole(item, made.spools);
    made.query = select_from_spool(make_alias(spool, item->column_names), item->written->subquery);
    return made;
}

Query* FromItems::expand_view(const RangeTblEntry* entry) {
    const auto [opened, is_new] = expanded_views_.try_emplace(entry);
    if (is_new) {
        Query* definition = view_definition(entry->relid);
        opened->second =
            !unexpanded_views_.contains(entry->relid) && may_expand_view(entry->relid, definition)
                ? definition
                : nullptr;
    }
    return opened->second;
}

Expression FromItems::expression(Node* written, const Scope* scope) {
    check_tree_size();
    Expression expression;
    expression.written = written;
    expression.scope = scope;
    expression.runnable = written;
    if (has_subquery(written)) {
        expression.runnable = make_runnable(written, scope, expression.spools);
        spool_varying_subqueries(expression);
    }
    std::set<ColumnId> operands;
    for (const Var* var : free_vars(written)) {
        operands.insert(column_of(var));
    }
    expression.operands.assign(operands.begin(), operands.end());
    if (!expression_reads_back(expression.runnable)) {
        throw Unprintable();
    }
    return expression;
}

FromItem* FromItems::find(const void* place, std::size_t part) const {
    const auto found = items_.find({place, part});
    return found == items_.end() ? nullptr : found->second;
}

FromItem* FromItems::add(const void* place, RangeTblEntry* entry,
                         const std::vector<std::string>& names, std::size_t part) {
    FromItem& item = tree_.items.emplace_back();
    item.written = entry;
    DistinctNames distinct;
    for (const std::string& name : names) {
        item.column_names.push_back(name.empty() ? name : distinct.claim(name));
    }
    items_.emplace(std::pair{place, part}, &item);
    return &item;
}

FromItem* FromItems::make_opaque(FromItem* item, const Scope* scope) {
    item->scope = scope;
    item->runnable = NODE_AS(RangeTblEntry, make_runnable(item->written, scope, item->spools));
    if (!item_reads_back(item->runnable, item->column_names)) {
        throw Unprintable();
    }
    // The item's spool is added last, so that the spools which the item reads come before it.
    add_spool(item);
    return item;
}

void FromItems::add_spool(FromItem* item) {
    item->spool = tree_.spools.size();
    tree_.spools.push_back({next_spool_name(), item});
}

void FromItems::add_spool(StepId step) {
    tree_.steps[step].spool = tree_.spools.size();
    tree_.spools.push_back({next_spool_name(), nullptr, step});
}

std::string FromItems::next_spool_name() const {
    const std::string stem = "infine_spool_" + std::to_string(tree_.spools.size() + 1);
    std::string name = stem;
    for (int attempt = 1; parsed_.cte_names.contains(name) ||
                          guarded([&] { return RelnameGetRelid(name.c_str()); }) != InvalidOid;
         ++attempt) {
        name = stem + "_" + std::to_string(attempt);
    }
    return name;
}

std::string FromItems::read_whole(FromItem* item, SpoolSet& spools) {
    for (std::size_t index = 0; index < item->column_names.size(); ++index) {
        item->kept_attributes.insert(static_cast<AttrNumber>(index + 1));
    }
    const std::size_t spool = item->spool.value();
    spools.insert(spool);
    return tree_.spools[spool].name;
}

// A condition and the stages above it have their own copies of a sub-query, and share its rows.
Node* FromItems::spooled_subquery(Query* query, const Scope* scope, SpoolSet& spools) {
    const auto [first, last] = spooled_subqueries_.equal_range(scope->query);
    auto same = std::find_if(first, last, [&](const auto& known) {
        return guarded([&] { return equal(known.second, query); });
    });
    if (same == last) {
        same = spooled_subqueries_.emplace(scope->query, query);
    }
    const RunnableSelect reader =
        runnable_select(opaque_select(same->second, scope, output_entry_names(query)));
    spools.insert(reader.spools.begin(), reader.spools.end());
    return as_node(reader.query);
}

// Each read of a step evaluates its expressions anew, and `IN (SELECT ... LIMIT 9)` might then
// pick other rows.
void FromItems::spool_varying_subqueries(Expression& expression) {
    const std::vector<SubLink*> written = outermost_sublinks(expression.written);
    const std::vector<SubLink*> runnable = outermost_sublinks(expression.runnable);
    for (std::size_t index = 0; index < written.size(); ++index) {
        auto* query = NODE_AS(Query, written[index]->subselect);
        if (written[index]->subLinkType != EXISTS_SUBLINK && free_vars(query).empty() &&
            opacity_.may_vary(query)) {
            runnable.at(index)->subselect =
                spooled_subquery(query, expression.scope, expression.spools);
        } else {
            expression.may_vary |= opacity_.depends_on_order(runnable.at(index)->subselect);
        }
    }
}

Node* FromItems::make_runnable(void* root, const Scope* scope, SpoolSet& spools) {
    return detach(root, scope, [&](const CteReference& reference) -> std::optional<std::string> {
        if (!opacity_.runs_once(reference)) {
            return std::nullopt;
        }
        return read_whole(opaque_cte(reference), spools);
    });
}

}  // namespace infine::pg
