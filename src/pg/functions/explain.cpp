// infine_explain: a discovery's work, step by step.
#include "core/questions/explain.h"

#include "pg/call.h"
#include "pg/entry_fence.h"
#include "pg/name_datums.h"
#include "pg/result_rows.h"

extern "C" {
#include "infine.h"
}

namespace infine::pg {
namespace {

Cell milliseconds(const Tally& tally, Phase phase) {
    const auto time = tally.times.at(static_cast<std::size_t>(phase));
    const auto microseconds = std::chrono::round<std::chrono::microseconds>(time);
    return float_cell(std::chrono::duration<double, std::milli>(microseconds).count());
}

Cell strategy_cell(const Tally& tally) {
    if (!tally.strategy) {
        return std::nullopt;
    }
    return text_datum(tally.strategy == Strategy::kDatabase ? "database" : "memory");
}

void explain_steps(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    ResultRows result(fcinfo);
    Call call(arguments);
    const std::vector<StepReport> reports = call.ask(explain);
    call.close();

    std::size_t number = 0;
    for (const StepReport& report : reports) {
        const Tally& tally = report.tally;
        std::string indented(2 * report.depth, ' ');
        indented += name_of(call.plan().steps[report.step].op);
        result.add({integer_cell(++number),
                    report.parent ? integer_cell(*report.parent + 1) : Cell(), text_datum(indented),
                    text_datum(call.display(report.step)), bigint_cell(report.rows),
                    float_cell(report.coverage), bigint_cell(report.dependencies),
                    milliseconds(tally, Phase::kRead), milliseconds(tally, Phase::kUpstage),
                    milliseconds(tally, Phase::kInfer), milliseconds(tally, Phase::kMine),
                    bigint_cell(tally.validations), bigint_cell(tally.largest_partial_join),
                    bigint_cell(tally.peak_bytes), strategy_cell(tally), bigint_cell(tally.queries),
                    bigint_cell(tally.rows_fetched)});
    }
}

}  // namespace
}  // namespace infine::pg

void infine_run_explain(FunctionCallInfo fcinfo) {
    infine::pg::run_fenced(infine::pg::explain_steps, fcinfo);
}
