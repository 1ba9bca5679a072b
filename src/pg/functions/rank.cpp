// infine_rank lists the exact or approximate dependencies, with the most interesting first.
#include "core/questions/rank.h"

#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"

namespace infine::pg {
namespace {

constexpr int kMaxErrorArgument = 3;

void list_by_rank(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    const double max_error = max_error_argument(fcinfo, kMaxErrorArgument);
    ResultRows result(fcinfo);
    Call call(arguments);
    const Ranking ranking = call.rank(max_error);
    call.close();

    NameDatums names(names_of(call.plan().outputs));
    SharedTexts texts(call);
    for (const Rating& rating : ranking.ratings) {
        const std::optional<Provenance>& provenance = rating.provenance;
        result.add({names.array(ranking.dependencies.lhs(rating.index)),
                    names.name(ranking.dependencies.rhs(rating.index)),
                    texts.label(provenance ? name_of(provenance->kind) : "approximate"),
                    provenance ? texts.subquery(provenance->step) : Cell(),
                    float_cell(rating.error), float_cell(rating.support),
                    float_cell(rating.score)});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_rank, list_by_rank)

}  // namespace infine::pg
