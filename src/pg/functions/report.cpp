// infine_report writes one HTML page about a query.
#include "core/entities/candidates.h"
#include "pg/call/sql_function.h"
#include "pg/call/suspect_text.h"
#include "pg/report/page.h"

namespace infine::pg {
namespace {

struct ReportArgument {
    enum Index : std::uint8_t { kQuery, kNulls };
};

Report gather_report(Call& call) {
    try {
        return call.ask_in_memory_first(
            [](QueryContext& query) { return make_report(query, kDefaultMinConfidence); }, true);
    } catch (const LimitExceeded&) {
        return call.ask(make_row_count_report);
    }
}

std::string write_report(FunctionCallInfo fcinfo) {
    Arguments arguments =
        read_for_all_steps(fcinfo, ReportArgument::kQuery, ReportArgument::kNulls);
    arguments.detail = Detail::kPrimaryKeys;
    arguments.options.max_lhs = kMaxKeyColumns;
    Call call(arguments);
    const ExactColumns& exact = call.keep_exact_values();
    const Report report = gather_report(call);
    call.close();
    return report_page(fcinfo, arguments, call, report, exact);
}

}  // namespace

INFINE_SQL_FUNCTION(infine_report, write_report)

}  // namespace infine::pg
