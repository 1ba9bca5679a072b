#pragma once

#include <map>

#include "core/model/dependency_list.h"
#include "core/relations/row_relation.h"
#include "pg/sql/analysed_query.h"
#include "pg/values/value_reader.h"

namespace infine::pg {

// The values of a result that was read with Options::keeps_values.
class RowValues {
  public:
    // `columns` has one for each output that will be asked for by its position.
    RowValues(const AnalysedQuery& query, RowRelationPtr rows, ColumnList columns)
        : query_(query), rows_(std::move(rows)), columns_(std::move(columns)) {}

    ValueReader& reader(ColumnId column) {
        auto known = readers_.find(column);
        if (known == readers_.end()) {
            known = readers_
                        .try_emplace(column, query_.type_of(column),
                                     rows_->origin_of(column).relation->peek(column)->dictionary)
                        .first;
        }
        return known->second;
    }

    Json cell(ColumnId column, Row row) { return reader(column).json(rows_->code(column, row)); }

    Json object(Positions outputs, Row row) {
        std::vector<std::pair<std::string, Json>> fields;
        for (const Position output : outputs) {
            fields.emplace_back(query_.plan().outputs[output].name, cell(columns_[output], row));
        }
        return Json::object(fields);
    }

  private:
    const AnalysedQuery& query_;
    RowRelationPtr rows_;
    ColumnList columns_;
    std::map<ColumnId, ValueReader> readers_;
};

}  // namespace infine::pg
