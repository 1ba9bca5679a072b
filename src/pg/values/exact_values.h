// Equal values share a code, though they may differ, as 1.0 and 1.00 do. Such a column can be coded
// a second time by its stored bytes. These are its exact values.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "core/coding/dictionary.h"
#include "pg/values/column_type.h"

namespace infine::pg {

// Whether two values of the type can be equal and yet print differently.
bool has_loose_equality(ColumnType column);

// Writes the exact values of those columns that have a loose equality.
class ExactWriter {
  public:
    ExactWriter() = default;
    // For the first `count` columns. It may be used for as long as the current context lives.
    ExactWriter(TupleDesc columns, std::size_t count);

    // The index of each column that it writes.
    const std::vector<std::size_t>& columns() const { return columns_; }

    // Writes a value of columns()[index], and returns its size. It may raise an error.
    std::size_t write(std::size_t index, Datum value, bool is_null, ValueBatch& batch,
                      std::size_t row) const;

  private:
    std::vector<std::size_t> columns_;
    std::vector<Oid> types_;
    std::vector<int16> lengths_;
    std::vector<bool> are_by_value_;
    MemoryContext scratch_ = nullptr;
};

struct TypedDatum {
    Datum value = 0;
    // It is no domain.
    Oid type = InvalidOid;
};

// What ExactWriter was given, as a copy in the current memory context.
TypedDatum exact_datum(const StoredValue& stored);

// The exact values that belong to the columns which a source has read.
class ExactColumns {
  public:
    void add(const ColumnPtr& column, ColumnPtr exact);
    // Frees those whose columns are gone.
    void drop_unused();
    // Null if the column has none.
    ColumnPtr of(const ColumnPtr& column) const;

  private:
    std::map<std::weak_ptr<const CodedColumn>, ColumnPtr, std::owner_less<>> by_column_;
};

}  // namespace infine::pg
