#pragma once

#include "core/questions/report.h"
#include "pg/call/call.h"

namespace infine::pg {

// Fills page.html. `fcinfo` is that of infine_report.
std::string report_page(FunctionCallInfo fcinfo, const Arguments& arguments, Call& call,
                        const Report& report, const ExactColumns& exact);

}  // namespace infine::pg
