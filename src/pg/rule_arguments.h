// The dependency that a caller asks about, by the names of its columns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/dependency_list.h"
#include "pg/analysis/analysed_query.h"
#include "pg/postgres.h"

namespace infine::pg {

struct Rule {
    // Ascending, and each once.
    std::vector<Position> lhs;
    Position rhs = 0;
};

class RuleArguments {
  public:
    // Reads (lhs, rhs text) from argument `first` on, and refuses NULLs. The function may declare
    // lhs as text[] or as text.
    RuleArguments(FunctionCallInfo fcinfo, int first);

    // Refuses a name that does not fit exactly one output.
    Rule resolve(const AnalysedQuery& query) const;

  private:
    std::optional<std::string> lhs_text_;
    std::vector<std::string> lhs_names_;
    std::string rhs_;
};

void notify_empty_result();

}  // namespace infine::pg
