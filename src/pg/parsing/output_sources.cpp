#include "pg/parsing/output_sources.h"

#include "core/runtime/interrupts.h"
#include "pg/backend/compat.h"
#include "pg/printing/names.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

// A query, inside those whose columns and WITH queries it can see.
struct QueryLevel {
    Query* query = nullptr;
    const QueryLevel* outer = nullptr;

    const QueryLevel& up(Index levels) const { return levels == 0 ? *this : outer->up(levels - 1); }
};

const Var* plain_column(const Query* query, void* expression) {
    Node* node = as_node(expression);
    if (const auto* own = NODE_AS(Var, node); own != nullptr && own->varlevelsup == 0) {
        node = without_grouping(query, node);
    }
    const auto* var = NODE_AS(Var, guarded([&] { return strip_implicit_coercions(node); }));
    return var != nullptr && var->varattno > 0 ? var : nullptr;
}

class SourceTracer {
  public:
    SourceTracer(std::vector<DottedName>& names, std::vector<DottedName>& merged)
        : names_(names), merged_(merged) {}

    void trace_output(const QueryLevel& level, AttrNumber position) {
        // The column of a set operation is not that of any one branch.
        if (level.query->setOperations == nullptr) {
            trace(level, output_entries(level.query).at(position - 1)->expr);
        }
    }

  private:
    void trace(const QueryLevel& inner, void* expression) {
        check_for_interrupts();
        guarded(check_stack_depth);
        const Var* var = plain_column(inner.query, expression);
        if (var == nullptr) {
            return;
        }
        const QueryLevel& level = inner.up(var->varlevelsup);
        RangeTblEntry* entry = rt_fetch(var->varno, level.query->rtable);
        add_aliased(entry, var->varattno);
        if (var->varnosyn > 0) {
            add_aliased(rt_fetch(var->varnosyn, level.query->rtable), var->varattnosyn);
        }
        if (entry->rtekind == RTE_RELATION) {
            trace_relation(entry, var->varattno);
        } else if (entry->rtekind == RTE_SUBQUERY) {
            trace_output({entry->subquery, &level}, var->varattno);
        } else if (entry->rtekind == RTE_CTE) {
            trace_with_query(level.up(entry->ctelevelsup), entry->ctename, var->varattno);
        } else if (entry->rtekind == RTE_JOIN) {
            trace(level, list_nth(entry->joinaliasvars, var->varattno - 1));
        }
        for (Node* item : elements<Node>(level.query->jointree->fromlist)) {
            trace_partners(level, item, key_of(var));
        }
    }

    void add_aliased(RangeTblEntry* entry, AttrNumber attribute) {
        names_.push_back({entry->eref->aliasname,
                          guarded([&] { return get_rte_attribute_name(entry, attribute); })});
    }

    void trace_relation(const RangeTblEntry* entry, AttrNumber attribute) {
        const Oid relation = entry->relid;
        const std::string column = guarded([&] { return get_attname(relation, attribute, false); });
        const std::string schema =
            guarded([&] { return get_namespace_name_or_temp(get_rel_namespace(relation)); });
        names_.push_back({relation_name(relation), column});
        names_.push_back({schema, relation_name(relation), column});
        if (is_view(entry)) {
            trace_output({view_definition(relation), nullptr}, attribute);
        }
    }

    void trace_with_query(const QueryLevel& level, const std::string& name, AttrNumber position) {
        for (const CommonTableExpr* cte : elements<CommonTableExpr>(level.query->cteList)) {
            // SEARCH and CYCLE add columns.
            if (cte->ctename == name && position <= list_length(cte->ctecolnames)) {
                names_.push_back({name, strings_in(cte->ctecolnames)[position - 1]});
                trace_output({NODE_AS(Query, cte->ctequery), &level}, position);
            }
        }
    }

    // The parser lets the left column stand for the merged one.
    void trace_partners(const QueryLevel& level, Node* item, VarKey column) {
        const auto* join = NODE_AS(JoinExpr, item);
        if (join == nullptr) {
            return;
        }
        guarded(check_stack_depth);
        trace_partners(level, join->larg, column);
        trace_partners(level, join->rarg, column);
        if (join->jointype != JOIN_INNER || join->usingClause == NIL) {
            return;
        }
        for (Node* condition : conjuncts(join->quals)) {
            const auto* equality = NODE_AS(OpExpr, condition);
            const Var* left =
                equality == nullptr ? nullptr : plain_column(level.query, linitial(equality->args));
            if (left != nullptr && key_of(left) == column) {
                SourceTracer(merged_, merged_).trace(level, lsecond(equality->args));
            }
        }
    }

    std::vector<DottedName>& names_;
    std::vector<DottedName>& merged_;
};

}  // namespace

std::vector<OutputSources> output_sources(Query* query) {
    std::vector<OutputSources> all;
    for (const std::string& name : output_entry_names(query)) {
        OutputSources& sources = all.emplace_back();
        sources.own.push_back({name});
        SourceTracer(sources.own, sources.merged)
            .trace_output({query, nullptr}, static_cast<AttrNumber>(all.size()));
    }
    return all;
}

}  // namespace infine::pg
