// infine_discover lists the minimal dependencies, each with its kind and sub-query.
// infine_explain reports the work of a discovery, step by step.
// infine_base_dependencies lists what becomes of the tables' own dependencies in the query.
#include <algorithm>

#include "core/questions/base_dependencies.h"
#include "core/questions/explain.h"
#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

void discover(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    ResultRows result(fcinfo);
    Call call(arguments);
    const Answer answer = call.discover();
    call.close();

    NameDatums names(names_of(call.plan().outputs));
    SharedTexts texts(call);
    for (std::size_t index = 0; index < answer.dependencies.size(); ++index) {
        const auto [step, kind] = answer.provenance[index];
        result.add({names.array(answer.dependencies.lhs(index)),
                    names.name(answer.dependencies.rhs(index)), texts.label(name_of(kind)),
                    texts.subquery(step)});
    }
}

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

bool has_opaque_step(const Plan& plan, StepId id) {
    const Step& step = plan.steps[id];
    return step.op == Operator::kOpaque || std::ranges::any_of(step.inputs, [&](StepId input) {
               return has_opaque_step(plan, input);
           });
}

void list_base_dependencies(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    ResultRows result(fcinfo);
    Call call(arguments);
    const std::vector<TableDependencies> tables = call.ask(base_dependencies);
    call.close();
    if (has_opaque_step(call.plan(), call.plan().root)) {
        guarded([&] {
            ereport(NOTICE, errmsg("tables inside an opaque step, such as %s, are not listed",
                                   arguments.detail != Detail::kJoins ? "a recursion"
                                                                      : "GROUP BY or LIMIT"));
        });
    }

    NameDatums names(names_of(call.plan().outputs));
    SharedTexts texts(call);
    for (const auto& [table, dependencies, outcomes] : tables) {
        for (std::size_t index = 0; index < dependencies.size(); ++index) {
            result.add({names.array(dependencies.lhs(index)), names.name(dependencies.rhs(index)),
                        texts.subquery(table), texts.label(name_of(outcomes[index].fate)),
                        texts.subquery(outcomes[index].changed_at)});
        }
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_discover, discover)

INFINE_SQL_FUNCTION(infine_explain, explain_steps)

INFINE_SQL_FUNCTION(infine_base_dependencies, list_base_dependencies)

}  // namespace infine::pg
