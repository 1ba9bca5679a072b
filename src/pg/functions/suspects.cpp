// infine_suspects lists the cells that are probably wrong, with the values that they should have.
#include "pg/backend/memory_scope.h"
#include "pg/backend/settings.h"
#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"
#include "pg/call/suspect_text.h"

namespace infine::pg {
namespace {

struct SuspectsArgument {
    enum Index : std::uint8_t { kQuery, kNulls, kMinConfidence };
};

double min_confidence_argument(FunctionCallInfo fcinfo) {
    if (PG_ARGISNULL(SuspectsArgument::kMinConfidence)) {
        return kDefaultMinConfidence;
    }
    const double least = PG_GETARG_FLOAT8(SuspectsArgument::kMinConfidence);
    if (!(least >= 0 && least <= 1)) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "min_confidence must be between 0 and 1",
               "Give a share, such as 0.9 for 90%, or NULL for the default.");
    }
    return least;
}

void list_suspects(FunctionCallInfo fcinfo) {
    Arguments arguments =
        read_for_all_steps(fcinfo, SuspectsArgument::kQuery, SuspectsArgument::kNulls);
    arguments.detail = Detail::kPrimaryKeys;
    const double min_confidence = min_confidence_argument(fcinfo);
    ResultRows result(fcinfo);
    Call call(arguments);
    const ExactColumns& exact = call.keep_exact_values();
    const Suspects suspects = call.ask_in_memory(
        [&](QueryContext& query) {
            return find_suspects(query, {min_confidence, settings.list_signals});
        },
        true);
    call.close();

    const NameDatums names(names_of(call.plan().outputs));
    SuspectWriter writer(call.query(), suspects, exact);
    for (const Suspect& suspect : suspects.cells) {
        const SuspectText text = writer.describe(suspect);
        const ScratchMemory scratch;
        result.add({text.row_key.datum(), names.name(suspect.column), text.value.datum(),
                    text.suggestion.datum(), float_cell(suspect.confidence),
                    text_datum(text.reason), text_cell(text.source), text.source_key.datum(),
                    bigint_cell(suspect.affected_rows)});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_suspects, list_suspects)

}  // namespace infine::pg
