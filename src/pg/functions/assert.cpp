// infine_assert: an error unless a rule holds.
#include "core/questions/verify.h"
#include "pg/call/call.h"
#include "pg/call/call_text.h"
#include "pg/call/cause_text.h"
#include "pg/call/sql_function.h"
#include "pg/call/wording.h"

namespace infine::pg {
namespace {

struct AssertArgument {
    enum Index : std::uint8_t { kQuery, kLhs, kRhs, kNulls, kMaxError };
};

void assert_rule(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_for_all_steps(fcinfo, AssertArgument::kQuery, AssertArgument::kNulls);
    const RuleArguments names(fcinfo, AssertArgument::kLhs);
    const double max_error = max_error_argument(fcinfo, AssertArgument::kMaxError);
    Call call(arguments);
    const Rule rule = names.resolve(call.query());
    const Verification found = call.ask([&](QueryContext& query) {
        return verify(query, {{rule, max_error}});
    });
    call.close();
    if (found.is_result_empty) {
        notify_empty_result();
    }
    const RuleVerdict& verdict = found.verdicts.front();
    if (const std::optional<Blame>& blame = verdict.blame) {
        const NamedRule failing = named(call.plan(), rule);
        const char* errors = guarded([&] {
            return psprintf("Its error is %.4g, and max_error is %g.", verdict.error, max_error);
        });
        refuse(ERRCODE_CHECK_VIOLATION,
               "rule " + text_of(failing) + " is broken by " +
                   counted(verdict.violations.rows, "row") + " in " +
                   counted(verdict.violations.groups, "group"),
               "See the rows with: " + call_text(fcinfo, "infine_violations", arguments, &failing),
               "It breaks at " + call.display(blame->step) + ": " +
                   sentence_for(call.query(), rule, blame->step, blame->cause) + ". " + errors);
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_assert, assert_rule)

}  // namespace infine::pg
