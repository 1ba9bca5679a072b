#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "pg/backend/postgres.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// From a column's name, as the caller typed it, to its position in the query's result.
inline constexpr const char* kUnknownNameHint = "Give one of these names.";

class ColumnFinder {
  public:
    // The hint is for the error that an empty name gives.
    explicit ColumnFinder(const AnalysedQuery& query, const char* hint_if_empty = kUnknownNameHint)
        : query_(query), hint_if_empty_(hint_if_empty) {}

    std::optional<Position> exactly(const std::string& name) const;

    // The columns of one name, or of several with commas between them. A name may be quoted,
    // qualified or in another letter case. It refuses one that fits no column, or several.
    std::vector<Position> listed_in(const std::string& text);

  private:
    // For each column, the names that it answers to.
    using Spellings = std::vector<std::vector<DottedName>>;

    void list_spellings();
    std::vector<Position> best_fits(const std::string& name);
    Position only_fit(const std::string& name);
    std::string names_at(const std::vector<Position>& positions, const char* separator) const;
    std::string all_columns() const;

    const AnalysedQuery& query_;
    const char* hint_if_empty_;
    // The best first. They are listed only once a name is not exact.
    std::vector<Spellings> as_written_;
    std::vector<Spellings> folded_;
};

// The rule that a caller asks about, by the names of its columns.
// A rule by the exact names of its columns, which outlast their positions.
struct NamedRule {
    std::vector<std::string> lhs;
    std::optional<std::string> rhs;

    // In any order of the left side.
    bool operator==(const NamedRule& other) const {
        return rhs == other.rhs && std::ranges::is_permutation(lhs, other.lhs);
    }
};

NamedRule named(const Plan& plan, const Rule& rule);

// "a, b -> c", or "key (a, b)".
std::string text_of(const NamedRule& rule);

class RuleArguments {
  public:
    // Reads (lhs, rhs text) from argument `first` on, where a NULL rhs makes a key. The function
    // may declare lhs as text[] or as text.
    RuleArguments(FunctionCallInfo fcinfo, int first);

    // Refuses a name that does not fit exactly one output.
    Rule resolve(const AnalysedQuery& query) const;

    // With no query to go by, each name is taken to be exact.
    NamedRule as_written() const;

  private:
    std::optional<std::string> lhs_text_;
    std::vector<std::string> lhs_names_;
    std::optional<std::string> rhs_;
};

void notify_empty_result();

}  // namespace infine::pg
