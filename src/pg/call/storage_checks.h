// Asks the database what the codes of a result cannot tell about storing it: equal values share a
// code, though they may differ in length and in how they print.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/questions/schema.h"
#include "pg/call/call.h"
#include "pg/sql/stored_column.h"

namespace infine::pg {

class SqlStorageChecks final : public StorageChecks {
  public:
    // It chooses a type for each output, under which all its values can be restored from a dump.
    explicit SqlStorageChecks(Call& call);

    const std::vector<StoredColumn>& columns() const { return columns_; }
    // Relaxes the column's type until it takes a NULL.
    void allow_null(Position column);

    bool has_nulls(Position column) override { return has_nulls_[column]; }
    bool can_be_indexed(Positions key) override;
    bool keeps_equality(Position column) override { return columns_[column].keeps_equality(); }
    std::vector<Position> varying_within(Positions key, Positions columns) override;
    std::vector<Position> set_without(Positions key, Positions columns) override;

  private:
    using Expression = std::function<std::string(Position)>;

    // The greatest value that an integer expression has for each column, or 0 if there is none.
    // It may use the `key` columns too, and `clauses` follow FROM.
    std::vector<std::int32_t> maxima(Positions columns, const Expression& expression,
                                     Positions key = {}, const std::string& clauses = {});
    std::vector<Position> true_somewhere(Positions columns, const Expression& condition,
                                         Positions key, const std::string& clauses);
    bool can_be_restored(Position column);

    Call& call_;
    std::vector<StoredColumn> columns_;
    std::vector<bool> has_nulls_;
};

}  // namespace infine::pg
