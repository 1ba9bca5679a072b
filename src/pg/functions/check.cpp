// infine_check: whether one dependency holds, and if not, by how much it fails.
#include "core/questions/check.h"

#include "pg/entry_fence.h"
#include "pg/rule_arguments.h"
#include "pg/shared_texts.h"

extern "C" {
#include "infine.h"
}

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
    const CheckResult found =
        call.ask([&](Inquiry& inquiry) { return check(inquiry, rule.lhs, rule.rhs); });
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
}  // namespace infine::pg

void infine_run_check(FunctionCallInfo fcinfo) {
    infine::pg::run_fenced(infine::pg::check_rule, fcinfo);
}
