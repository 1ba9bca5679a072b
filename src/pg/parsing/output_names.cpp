#include "pg/parsing/output_names.h"

#include <map>

#include "core/runtime/interrupts.h"
#include "pg/backend/compat.h"
#include "pg/printing/names.h"
#include "pg/trees/views.h"

namespace infine::pg {
namespace {

// Returns the alias of the FROM item that the output is a column of, or null.
const char* alias_of(const Query* query, const TargetEntry* output) {
    const auto* var = NODE_AS(Var, without_grouping(query, as_node(output->expr)));
    if (var == nullptr || query->setOperations != nullptr) {
        return nullptr;
    }
    const RangeTblEntry* entry = rt_fetch(var->varnosyn, query->rtable);
    const bool is_named = entry->alias != nullptr || entry->rtekind == RTE_RELATION ||
                          entry->rtekind == RTE_CTE || entry->rtekind == RTE_FUNCTION;
    return is_named && entry->rtekind != RTE_VALUES ? entry->eref->aliasname : nullptr;
}

std::vector<std::size_t> clashing(const std::vector<std::string>& names) {
    std::map<std::string, int> counts;
    for (const std::string& name : names) {
        ++counts[name];
    }
    std::vector<std::size_t> indexes;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (counts[names[index]] > 1) {
            indexes.push_back(index);
        }
    }
    return indexes;
}

// A QueryLevel is a query, linked to the queries whose columns and WITH queries it can see.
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
            trace_using_columns(level, item, key_of(var));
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
            // SEARCH and CYCLE add columns that the WITH query's own target list does not have.
            if (cte->ctename == name && position <= list_length(cte->ctecolnames)) {
                names_.push_back({name, strings_in(cte->ctecolnames)[position - 1]});
                trace_output({NODE_AS(Query, cte->ctequery), &level}, position);
            }
        }
    }

    // The parser represents a merged column by the left input's Var, so this adds the right one's.
    void trace_using_columns(const QueryLevel& level, Node* item, VarKey column) {
        const auto* join = NODE_AS(JoinExpr, item);
        if (join == nullptr) {
            return;
        }
        guarded(check_stack_depth);
        trace_using_columns(level, join->larg, column);
        trace_using_columns(level, join->rarg, column);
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

std::vector<std::string> distinct_output_names(const Query* query) {
    const std::vector<TargetEntry*> outputs = output_entries(query);
    std::vector<std::string> names = output_entry_names(query);
    for (const std::size_t index : clashing(names)) {
        if (const char* alias = alias_of(query, outputs[index])) {
            names[index] = std::string(alias) + "." + names[index];
        }
    }
    // A second round is needed only if the query itself has a name such as "a#1".
    for (auto indexes = clashing(names); !indexes.empty(); indexes = clashing(names)) {
        for (const std::size_t index : indexes) {
            names[index] += "#" + std::to_string(index + 1);
        }
    }
    return names;
}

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
