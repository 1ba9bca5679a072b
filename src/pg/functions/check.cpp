// infine_check: whether one rule holds, and if not, by how much it fails.
#include "core/questions/check.h"

#include "pg/call/rule_arguments.h"
#include "pg/call/shared_texts.h"
#include "pg/call/sql_function.h"

namespace infine::pg {
namespace {

struct CheckArgument {
    enum Index : std::uint8_t { kQuery, kLhs, kRhs, kNulls };
};

void check_rule(FunctionCallInfo fcinfo) {
    Arguments arguments =
        read_query_and_nulls(fcinfo, CheckArgument::kQuery, CheckArgument::kNulls);
    arguments.options.applies_distinct = true;
    const RuleArguments names(fcinfo, CheckArgument::kLhs);
    ResultRows result(fcinfo);
    Call call(arguments);
    const Rule rule = names.resolve(call.query());
    const CheckResult found = call.ask([&](QueryContext& query) { return check(query, rule); });
    call.close();
    if (found.is_result_empty) {
        notify_empty_result();
    }

    SharedTexts texts(call);
    Cell kind;
    if (found.provenance || found.broken_at) {
        kind = texts.label(found.provenance ? name_of(found.provenance->kind) : "broken");
    }
    const Violations& violations = found.violations;
    result.add({BoolGetDatum(violations.groups == 0), bigint_cell(violations.groups),
                bigint_cell(violations.rows), float_cell(found.error), kind,
                texts.subquery(found.provenance ? found.provenance->step : found.broken_at)});
}

}  // namespace

INFINE_SQL_FUNCTION(infine_check, check_rule)

}  // namespace infine::pg
