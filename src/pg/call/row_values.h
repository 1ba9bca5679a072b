#pragma once

#include <map>

#include "core/model/dependency_list.h"
#include "core/relations/row_relation.h"
#include "pg/sql/analysed_query.h"
#include "pg/values/value_reader.h"

namespace infine::pg {

// RowValues decodes the values of a result that was read with Options::keeps_values. Equal values
// share a code, so a row gets its own spelling only if the exact values were kept too or the type
// is_read_back_exactly().
class RowValues {
  public:
    // `columns` maps each output position that will be asked for to its column.
    RowValues(const AnalysedQuery& query, RowRelationPtr rows, ColumnList columns,
              const ExactColumns* exact = nullptr)
        : query_(query), rows_(std::move(rows)), columns_(std::move(columns)), exact_(exact) {}

    Json cell(ColumnId column, Row row);
    // Returns nothing for NULL.
    std::optional<std::string> text(ColumnId column, Row row);
    Json object(Positions outputs, Row row);

    // Returns a row with the commonest exact value among the rows that have `code`, of which there
    // must be one. Rows that agree with row `near` on the `group` columns are preferred.
    Row typical_row(ColumnId column, Code code, const ColumnList& group, Row near);

  private:
    struct DecodedColumn {
        ValueReader reader;
        // These are the codes for `reader`, indexed by the rows of the step that was read.
        ColumnPtr codes;
        RowMap rows_read;
        // This is set if some equal values are written differently, such as 1.0 and 1.00.
        bool has_variants;

        Code code_at(Row row) const;
    };

    DecodedColumn& decoded(ColumnId column);
    std::vector<Code> codes_at(Columns columns, Row row) const;
    const Rows& typical_rows(const ColumnList& columns);

    const AnalysedQuery& query_;
    RowRelationPtr rows_;
    ColumnList columns_;
    const ExactColumns* exact_;
    std::map<ColumnId, DecodedColumn> decoded_;
    // Each entry has, for each combination of the columns' codes in ascending order, a row with the
    // commonest exact value of the first column.
    std::map<ColumnList, Rows> typical_rows_;
};

}  // namespace infine::pg
