// infine_trace: one rule on each step that carries it, and the step where it starts or breaks.
#include "pg/call/rule_arguments.h"
#include "pg/call/shared_texts.h"
#include "pg/call/sql_function.h"
#include "pg/call/story_text.h"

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
    const std::vector<Chapter> story =
        call.ask([&](QueryContext& query) { return tell_story(query, rule); });
    call.close();

    SharedTexts texts(call);
    std::size_t number = 0;
    for (const Chapter& chapter : story) {
        Cell holds;
        Cell violating_rows;
        Cell verdict;
        Cell detail;
        if (const std::optional<Violations>& violations = chapter.violations) {
            holds = BoolGetDatum(violations->groups == 0);
            violating_rows = bigint_cell(violations->rows);
            if (chapter.cause) {
                verdict = texts.label(violations->groups == 0 ? "starts" : "breaks");
                detail = text_datum(sentence_for(call.query(), rule, chapter.step, *chapter.cause));
            }
        } else {
            detail = texts.label("this step raises an error when it is run by itself");
        }
        result.add({integer_cell(++number),
                    chapter.parent ? integer_cell(*chapter.parent + 1) : Cell(),
                    texts.indented_operator(chapter.step, chapter.depth),
                    texts.subquery(chapter.step), holds, violating_rows, verdict, detail});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_trace, trace_rule)

}  // namespace infine::pg
