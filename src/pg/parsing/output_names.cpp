#include "pg/parsing/output_names.h"

#include <map>

#include "pg/backend/compat.h"

namespace infine::pg {
namespace {

// The alias of the FROM item that the output is a column of, or null.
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

}  // namespace infine::pg
