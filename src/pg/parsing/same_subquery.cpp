#include "pg/parsing/same_subquery.h"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "pg/backend/error_causes.h"
#include "pg/backend/memory_scope.h"
#include "pg/backend/settings.h"
#include "pg/backend/subtransaction.h"
#include "pg/parsing/parse.h"

namespace infine::pg {
namespace {

// A RawSubquery is a raw parse tree in which NULL stands for each quoted literal. Analysis would
// pass a literal to its type's input function, which may run the constraints of a domain. A NULL
// resolves to the same type, and is passed to no function.
class RawSubquery {
  public:
    explicit RawSubquery(const std::string& text)
        : source_("SELECT FROM " + text),
          statement_(require_one_select(
              guarded([&] { return raw_parser(source_.c_str(), RAW_PARSE_DEFAULT); }))) {
        const std::vector<Node*> nodes = raw_nodes_in(statement_->stmt);
        refuse_writing_syntax(nodes);
        for (Node* node : nodes) {
            take_literal(node);
            if (const auto* name = NODE_AS(RangeVar, node); name && name->schemaname != nullptr) {
                relations_.emplace_back(name->schemaname, name->relname);
            }
            // PostgreSQL's walker leaves out the marks of a CYCLE clause.
            if (const auto* cte = NODE_AS(CommonTableExpr, node); cte && cte->cycle_clause) {
                take_literals_in(cte->cycle_clause->cycle_mark_value);
                take_literals_in(cte->cycle_clause->cycle_mark_default);
            }
        }
    }

    bool has_literals_and_relations_of(const RawSubquery& other) const {
        return literals_ == other.literals_ && relations_ == other.relations_;
    }

    Query* analyse() const {
        return guarded([&] {
            return parse_analyze_fixedparams(statement_, source_.c_str(), nullptr, 0, nullptr);
        });
    }

  private:
    void take_literals_in(Node* expression) {
        for (Node* node : raw_nodes_in(expression)) {
            take_literal(node);
        }
    }

    void take_literal(Node* node) {
        auto* constant = NODE_AS(A_Const, node);
        if (constant == nullptr) {
            return;
        }
        if (constant->isnull) {
            literals_.emplace_back(std::nullopt);
        } else if (const auto* literal = NODE_AS(String, &constant->val)) {
            literals_.emplace_back(literal->sval);
            constant->isnull = true;
        }
    }

    std::string source_;
    RawStmt* statement_;
    // The literals are in tree order. An empty entry is a NULL that the text itself has.
    std::vector<std::optional<std::string>> literals_;
    std::vector<std::pair<std::string, std::string>> relations_;
};

// The deparser gives a table that a view reads twice an alias such as t_1, and a restore keeps it.
// The sub-query then has that alias in place of the one that it had.
bool is_numbered_alias(std::string_view alias) {
    const std::size_t last = alias.find_last_not_of("0123456789");
    return last != std::string_view::npos && last + 1 < alias.size() && alias[last] == '_';
}

bool may_be_one_alias(const std::string& first, const std::string& second) {
    return first == second || is_numbered_alias(first) || is_numbered_alias(second);
}

// An analysed query refers to columns by position, so the names inside it carry no meaning, and the
// deparser may change or omit them. This removes all but the column names of the outermost FROM
// items. It returns the aliases of those items, which tell the two sides of a self-join apart.
std::vector<std::string> take_names(Query* query) {
    std::vector<std::string> aliases;
    for (const auto [node, depth] : nodes_in(query)) {
        if (auto* entry = NODE_AS(RangeTblEntry, node)) {
            entry->alias = nullptr;
            if (depth == 1 && entry->rtekind != RTE_JOIN) {
                aliases.emplace_back(std::exchange(entry->eref->aliasname, nullptr));
            } else {
                entry->eref = nullptr;
            }
        } else if (auto* target = NODE_AS(TargetEntry, node)) {
            target->resname = nullptr;
        } else if (auto* join = NODE_AS(JoinExpr, node)) {
            join->alias = nullptr;
        }
    }
    return aliases;
}

// Applies the settings that the texts were printed for, and returns the GUC nest level to restore.
int set_parsing_settings() {
    const int level = NewGUCNestLevel();
    set_local("search_path", "");
    set_local("standard_conforming_strings", "on");
    set_local("transform_null_equals", "off");
    return level;
}

bool analyse_alike(const std::string& first, const std::string& second) {
    const RawSubquery raw_first(first);
    const RawSubquery raw_second(second);
    if (!raw_first.has_literals_and_relations_of(raw_second)) {
        return false;
    }
    Query* first_query = raw_first.analyse();
    Query* second_query = raw_second.analyse();
    return std::ranges::equal(take_names(first_query), take_names(second_query),
                              may_be_one_alias) &&
           guarded([&] { return equal(first_query, second_query); });
}

}  // namespace

bool is_same_subquery(const std::string& first, const std::string& second) {
    if (first == second) {
        return true;
    }
    const ScratchMemory scratch;
    bool is_same = false;
    try {
        in_read_only_subtransaction([&] {
            // After an error, the abort restores the settings.
            const int level = guarded(set_parsing_settings);
            is_same = analyse_alike(first, second);
            guarded([&] { AtEOXact_GUC(true, level); });
        });
    } catch (const PgError& error) {
        if (cause_of(*error.data(), Stage::kParsing) == ErrorCause::kEnvironment) {
            throw;
        }
    }
    return is_same;
}

}  // namespace infine::pg
