// infine_explain: a discovery's work, step by step.
#include "core/questions/explain.h"

#include "pg/call/shared_texts.h"
#include "pg/call/sql_function.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

Cell milliseconds(const StepStats& stats, Phase phase) {
    const auto time = stats.times.at(static_cast<std::size_t>(phase));
    const auto microseconds = std::chrono::round<std::chrono::microseconds>(time);
    return float_cell(std::chrono::duration<double, std::milli>(microseconds).count());
}

Cell strategy_cell(const StepStats& stats) {
    if (!stats.strategy) {
        return std::nullopt;
    }
    return text_datum(stats.strategy == Strategy::kDatabase ? "database" : "memory");
}

void explain_steps(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    ResultRows result(fcinfo);
    Call call(arguments);
    const std::vector<StepReport> reports = call.ask(explain);
    call.close();

    SharedTexts texts(call);
    std::size_t number = 0;
    for (const StepReport& report : reports) {
        const StepStats& stats = report.stats;
        result.add(
            {integer_cell(++number), report.parent ? integer_cell(*report.parent + 1) : Cell(),
             texts.indented_operator(report.step, report.depth), texts.subquery(report.step),
             bigint_cell(report.rows), float_cell(report.coverage),
             bigint_cell(report.dependencies), milliseconds(stats, Phase::kRead),
             milliseconds(stats, Phase::kUpstage), milliseconds(stats, Phase::kInfer),
             milliseconds(stats, Phase::kMine), bigint_cell(stats.validations),
             bigint_cell(stats.largest_partial_join), bigint_cell(stats.peak_bytes),
             strategy_cell(stats), bigint_cell(stats.queries), bigint_cell(stats.rows_fetched)});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_explain, explain_steps)

}  // namespace infine::pg
