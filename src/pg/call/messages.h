// Builds the texts in results and messages: counts, lists of names, causes and calls to paste.
#pragma once

#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/model/plan.h"
#include "core/questions/trace.h"
#include "pg/call/arguments.h"
#include "pg/call/rule_arguments.h"
#include "pg/printing/names.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Returns "1 row" or "2 rows".
inline std::string counted(std::uint64_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

// Returns "a" or "(a, b)".
inline std::string as_tuple(const std::vector<std::string>& names) {
    return names.size() == 1 ? names[0] : "(" + separated(names, ", ") + ")";
}

inline std::vector<std::string> names_at(const Plan& plan, Positions outputs) {
    std::vector<std::string> names;
    for (const Position output : outputs) {
        names.push_back(plan.outputs[output].name);
    }
    return names;
}

// Says why the rule starts or breaks at the step, in one sentence with no data values.
std::string sentence_for(const AnalysedQuery& query, const Rule& rule, StepId step,
                         const Cause& cause);

// Returns a SELECT that a user can paste, which calls `function` in the schema of the running
// function. Its arguments are the query, the rule if there is one, the NULL semantics and any
// max_error.
std::string call_text(FunctionCallInfo fcinfo, const std::string& function,
                      const Arguments& arguments, const NamedRule* rule = nullptr,
                      double max_error = 0);

}  // namespace infine::pg
