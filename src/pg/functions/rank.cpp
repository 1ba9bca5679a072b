// infine_rank: the dependencies, exact or approximate, with the most interesting first.
#include "core/questions/rank.h"

#include <cmath>

#include "pg/entry_fence.h"
#include "pg/fence.h"
#include "pg/shared_texts.h"

extern "C" {
#include "infine.h"
}

namespace infine::pg {
namespace {

constexpr int kMaxErrorArgument = 3;

double max_error_argument(FunctionCallInfo fcinfo) {
    constexpr const char* kHint =
        "Give the share of rows that may break a dependency, such as 0.001, or 0 for exact ones.";
    if (PG_ARGISNULL(kMaxErrorArgument)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "max_error must not be null", kHint);
    }
    const double max_error = PG_GETARG_FLOAT8(kMaxErrorArgument);
    if (std::isnan(max_error) || max_error < 0 || max_error > 1) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "max_error must be between 0 and 1", kHint);
    }
    return max_error;
}

void list_by_rank(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    const double max_error = max_error_argument(fcinfo);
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
}  // namespace infine::pg

void infine_run_rank(FunctionCallInfo fcinfo) {
    infine::pg::run_fenced(infine::pg::list_by_rank, fcinfo);
}
