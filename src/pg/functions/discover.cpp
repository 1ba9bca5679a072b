// infine_discover: the provenance triples, as rows.
#include "pg/call/shared_texts.h"
#include "pg/call/sql_function.h"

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

}  // namespace

INFINE_SQL_FUNCTION(infine_discover, discover)

}  // namespace infine::pg
