// The rule that a caller asks about, by the names of its columns.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "pg/backend/postgres.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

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
