#pragma once

#include <map>

#include "core/model/dependency_list.h"
#include "core/relations/row_relation.h"
#include "pg/sql/analysed_query.h"
#include "pg/values/value_reader.h"

namespace infine::pg {

// The values of a result that was read with Options::keeps_values. Each is its row's own, if the
// exact values were kept too or the type is_read_back_exactly().
class RowValues {
  public:
    // `columns` has one for each output that will be asked for by its position.
    RowValues(const AnalysedQuery& query, RowRelationPtr rows, ColumnList columns,
              const ExactColumns* exact = nullptr)
        : query_(query), rows_(std::move(rows)), columns_(std::move(columns)), exact_(exact) {}

    Json cell(ColumnId column, Row row);
    // Nothing, for NULL.
    std::optional<std::string> text(ColumnId column, Row row);
    Json object(Positions outputs, Row row);

    // A row with the commonest exact value among those that have this code, which some row must.
    // Rows that agree with `near` on the `group` columns are asked first.
    Row typical_row(ColumnId column, Code code, const ColumnList& group, Row near);

  private:
    struct Shown {
        ValueReader reader;
        // The codes that the reader takes, by the rows that were read.
        ColumnPtr codes;
        RowMap rows_read;
        // Some equal values differ.
        bool has_variants;

        Code code_at(Row row) const;
    };

    Shown& shown(ColumnId column);
    std::vector<Code> codes_at(Columns columns, Row row) const;
    const Rows& typical_rows(const ColumnList& columns);

    const AnalysedQuery& query_;
    RowRelationPtr rows_;
    ColumnList columns_;
    const ExactColumns* exact_;
    std::map<ColumnId, Shown> shown_;
    // For each combination of the columns' codes, in their order, a row with the commonest exact
    // value of the first column.
    std::map<ColumnList, Rows> typical_rows_;
};

}  // namespace infine::pg
