// Equal values share a code, though they may print differently, as 1.0 and 1.00 do. Such a column
// can be coded a second time by its stored bytes, which are called its exact values.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "core/coding/dictionary.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

// Returns whether two values of the type can be equal and yet print differently.
bool has_loose_equality(ColumnType column);

// An ExactWriter writes the exact values of the columns for which has_loose_equality() holds.
class ExactWriter {
  public:
    ExactWriter() = default;
    // The writer covers the first `count` columns. It must not outlive the current memory context.
    ExactWriter(TupleDesc columns, std::size_t count);

    // Returns the indexes of the columns whose exact values are written.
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
    // The type is a base type, never a domain.
    Oid type = InvalidOid;
};

// Returns the datum that ExactWriter stored, as a copy in the current memory context.
TypedDatum exact_datum(const StoredValue& stored);

// ExactColumns maps each coded column that a source has read to its column of exact values.
class ExactColumns {
  public:
    void add(const ColumnPtr& column, ColumnPtr exact);
    // Frees the exact values of the coded columns that have been destroyed.
    void drop_unused();
    // Returns null if the column has no exact values.
    ColumnPtr of(const ColumnPtr& column) const;

  private:
    std::map<std::weak_ptr<const CodedColumn>, ColumnPtr, std::owner_less<>> by_column_;
};

}  // namespace infine::pg
