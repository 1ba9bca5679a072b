// infine_base_dependencies: what becomes of the tables' own dependencies.
#include "core/questions/base_dependencies.h"

#include <algorithm>

#include "pg/call/shared_texts.h"
#include "pg/call/sql_function.h"

namespace infine::pg {
namespace {

bool has_opaque_step(const Plan& plan, StepId id) {
    const Step& step = plan.steps[id];
    return step.op == Operator::kOpaque || std::ranges::any_of(step.inputs, [&](StepId input) {
               return has_opaque_step(plan, input);
           });
}

void list_fates(FunctionCallInfo fcinfo) {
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

INFINE_SQL_FUNCTION(infine_base_dependencies, list_fates)

}  // namespace infine::pg
