// The rows of infine_violations from the core's codes, which spares the database its joins and
// sorts.
#pragma once

#include "core/loading/loaded_result.h"
#include "pg/call/result_rows.h"
#include "pg/sql/violations_query.h"

namespace infine::pg {

// The outputs whose values the listing shows.
std::vector<Position> shown_outputs(const Plan& plan, const ViolationsRequest& request);

// `view` is a RowRelation with dictionaries, on those outputs. Returns the number of violating
// groups.
std::uint64_t list_violations_of(const LoadedResult& view, Workspace& workspace,
                                 const AnalysedQuery& query, const ViolationsRequest& request,
                                 ResultRows& result);

}  // namespace infine::pg
