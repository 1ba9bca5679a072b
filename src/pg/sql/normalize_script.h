#pragma once

#include <string>

#include "core/questions/schema.h"
#include "pg/sql/analysed_query.h"
#include "pg/sql/stored_column.h"

namespace infine::pg {

// Names each entity after its source table, or else after its key. Two entities may get the same
// name.
std::vector<std::string> entity_names(const AnalysedQuery& query, const EntityModel& model);

// Returns the statements that create and fill a table for each entity, and a view that joins the
// tables again.
std::string normalize_script(const AnalysedQuery& query, const std::vector<StoredColumn>& columns,
                             const EntityModel& model, const std::vector<NormalTable>& tables,
                             const std::string& schema);

}  // namespace infine::pg
