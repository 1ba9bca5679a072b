// The rule that a caller asks about, by the names of its columns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "pg/backend/postgres.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

class RuleArguments {
  public:
    // Reads (lhs, rhs text) from argument `first` on, where a NULL rhs makes a key. The function
    // may declare lhs as text[] or as text.
    RuleArguments(FunctionCallInfo fcinfo, int first);

    // Refuses a name that does not fit exactly one output.
    Rule resolve(const AnalysedQuery& query) const;

  private:
    std::optional<std::string> lhs_text_;
    std::vector<std::string> lhs_names_;
    std::optional<std::string> rhs_;
};

void notify_empty_result();

}  // namespace infine::pg
