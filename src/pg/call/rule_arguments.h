// Resolves the column names that a caller typed to positions in the query's result, and to rules.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "pg/backend/postgres.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

inline constexpr const char* kUnknownNameHint = "Give one of these names.";

class ColumnFinder {
  public:
    // The hint is for the error that an empty name gives.
    explicit ColumnFinder(const AnalysedQuery& query, const char* hint_if_empty = kUnknownNameHint)
        : query_(query), hint_if_empty_(hint_if_empty) {}

    std::optional<Position> exactly(const std::string& name) const;

    // Returns the columns for one name, or for several with commas between them. A name may be
    // quoted, qualified or in another letter case. A name that matches no column, or several, is
    // refused.
    std::vector<Position> listed_in(const std::string& text);

  private:
    // A Spellings lists, for each output, the names that refer to it.
    using Spellings = std::vector<std::vector<DottedName>>;

    void list_spellings();
    std::vector<Position> best_matches(const std::string& name);
    Position unique_match(const std::string& name);
    std::string names_at(const std::vector<Position>& positions, const char* separator) const;
    std::string all_columns() const;

    const AnalysedQuery& query_;
    const char* hint_if_empty_;
    // Each list has the preferred spellings first. The lists are built only when a name is not
    // exact.
    std::vector<Spellings> as_written_;
    std::vector<Spellings> folded_;
};

// A NamedRule refers to its columns by their exact names, which stay valid when their positions
// change.
struct NamedRule {
    std::vector<std::string> lhs;
    std::optional<std::string> rhs;

    // The order of the left side does not matter.
    bool operator==(const NamedRule& other) const {
        return rhs == other.rhs && std::ranges::is_permutation(lhs, other.lhs);
    }
};

NamedRule named(const Plan& plan, const Rule& rule);

// Returns "a, b -> c" or "key (a, b)".
std::string text_of(const NamedRule& rule);

class RuleArguments {
  public:
    // Reads (lhs, rhs text) from argument `first` on, where a NULL rhs makes a key. The function
    // may declare lhs as text[] or as text.
    RuleArguments(FunctionCallInfo fcinfo, int first);

    // Refuses a name that does not fit exactly one output.
    Rule resolve(const AnalysedQuery& query) const;

    // Takes each name as exact, for use when there is no query to resolve it against.
    NamedRule as_written() const;

  private:
    std::optional<std::string> lhs_text_;
    std::vector<std::string> lhs_names_;
    std::optional<std::string> rhs_;
};

void notify_empty_result();

}  // namespace infine::pg
