#pragma once

#include <string>

#include "core/questions/schema.h"
#include "pg/sql/analysed_query.h"
#include "pg/sql/stored_column.h"

namespace infine::pg {

// What people would call each entity: its source table, or its key. Two may share a name.
std::vector<std::string> entity_names(const AnalysedQuery& query, const EntityModel& model);

// The statements that make and fill a table for each entity, and a view that joins them again.
std::string normalize_script(const AnalysedQuery& query, const std::vector<StoredColumn>& columns,
                             const EntityModel& model, const std::vector<NormalTable>& tables,
                             const std::string& schema);

}  // namespace infine::pg
