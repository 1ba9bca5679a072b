// infine_check tells whether one rule holds, and if not, by how much it fails.
// infine_assert raises an error unless a rule holds.
// infine_trace tests one rule on each step that carries it, and finds where the rule starts or
// breaks.
#include "core/questions/check.h"
#include "core/questions/verify.h"
#include "pg/call/call.h"
#include "pg/call/messages.h"
#include "pg/call/result_rows.h"
#include "pg/call/rule_arguments.h"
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

struct TraceArgument {
    enum Index : std::uint8_t { kQuery, kLhs, kRhs, kNulls };
};

void trace_rule(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_for_all_steps(fcinfo, TraceArgument::kQuery, TraceArgument::kNulls);
    const RuleArguments names(fcinfo, TraceArgument::kLhs);
    ResultRows result(fcinfo);
    Call call(arguments);
    const Rule rule = names.resolve(call.query());
    const std::vector<TraceStep> trace_steps =
        call.ask([&](QueryContext& query) { return trace_rule(query, rule); });
    call.close();

    SharedTexts texts(call);
    std::size_t number = 0;
    for (const TraceStep& trace_step : trace_steps) {
        Cell holds;
        Cell violating_rows;
        Cell verdict;
        Cell detail;
        if (const std::optional<Violations>& violations = trace_step.violations) {
            holds = BoolGetDatum(violations->groups == 0);
            violating_rows = bigint_cell(violations->rows);
            if (trace_step.cause) {
                verdict = texts.label(violations->groups == 0 ? "starts" : "breaks");
                detail = text_datum(
                    sentence_for(call.query(), rule, trace_step.step, *trace_step.cause));
            }
        } else {
            detail = texts.label("this step raises an error when it is run by itself");
        }
        result.add({integer_cell(++number),
                    trace_step.parent ? integer_cell(*trace_step.parent + 1) : Cell(),
                    texts.indented_operator(trace_step.step, trace_step.depth),
                    texts.subquery(trace_step.step), holds, violating_rows, verdict, detail});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_check, check_rule)

INFINE_SQL_FUNCTION(infine_assert, assert_rule)

INFINE_SQL_FUNCTION(infine_trace, trace_rule)

}  // namespace infine::pg
