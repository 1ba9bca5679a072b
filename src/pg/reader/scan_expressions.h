#pragma once

#include <span>

#include "pg/reader/tuple_columns.h"

namespace infine::pg {

// Gives a scan's target list on the tuples that pass its conditions. PostgreSQL evaluates the
// conditions and expressions row by row, in the plan's order, as its executor would.
// It lives in the current memory context, has no destructor, and may raise an error.
class ScanExpressions {
  public:
    // Whether they read only user columns, and give no computed value that needs memory.
    static bool can_evaluate(const Scan& scan);

    explicit ScanExpressions(const ScanState& state);

    // As TupleColumns::extract().
    RowBlock evaluate(std::span<const HeapTupleHeader> tuples);

  private:
    // A column of the table that a condition or expression reads, and its place in a block.
    struct Operand {
        int attribute_index;
        int column;
    };

    // The targets' columns come first, with 0 for a computed one, and then the other operands.
    static List* columns_to_extract(const Scan& scan);

    bool passes(std::size_t row);
    void project(std::size_t from_row, std::size_t to_row);

    List* attributes_;
    TupleColumns columns_;
    std::span<Operand> operands_;
    ExprState* conditions_;
    // Null for a plain column.
    std::span<ExprState*> targets_;
    bool computes_ = false;
    ExprContext* context_;
};

}  // namespace infine::pg
