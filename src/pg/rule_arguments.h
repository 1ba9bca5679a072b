// The dependency that a caller asks about, by the names of its columns.
#pragma once

#include <string>
#include <vector>

#include "core/dependency_list.h"
#include "core/plan.h"
#include "pg/postgres.h"

namespace infine::pg {

struct Rule {
    // Ascending, and each once.
    std::vector<Position> lhs;
    Position rhs = 0;
};

class RuleArguments {
  public:
    // Reads (lhs text[], rhs text) from argument `first` on, and refuses NULLs.
    RuleArguments(FunctionCallInfo fcinfo, int first);

    // Refuses a name that is not that of exactly one output.
    Rule resolve(const std::vector<Output>& outputs) const;

  private:
    std::vector<std::string> lhs_;
    std::string rhs_;
};

void notify_empty_result();

}  // namespace infine::pg
