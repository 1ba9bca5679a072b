// infine_trace: one rule on each step that carries it, and the step where it starts or breaks.
#include "pg/call/cause_text.h"
#include "pg/call/rule_arguments.h"
#include "pg/call/shared_texts.h"
#include "pg/call/sql_function.h"

namespace infine::pg {
namespace {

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
    const std::vector<TraceStep> story =
        call.ask([&](QueryContext& query) { return trace_rule(query, rule); });
    call.close();

    SharedTexts texts(call);
    std::size_t number = 0;
    for (const TraceStep& trace_step : story) {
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

INFINE_SQL_FUNCTION(infine_trace, trace_rule)

}  // namespace infine::pg
