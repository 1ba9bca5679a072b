// Runs generated SQL through SPI: as the caller, read-only, and under the active snapshot.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/source/source.h"
#include "pg/backend/postgres.h"
#include "pg/reader/citus_rewrites.h"
#include "pg/values/row_block.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

struct Statement {
    // The text is one SELECT.
    std::string sql;
    std::vector<EphemeralNamedRelation> relations;
    // This is set if other statements run a part of this one too, such as a LIMIT, and must get the
    // same rows.
    bool needs_fixed_order = false;
    bool is_partitionwise = false;
    // This replaces the planner's row estimate where a better one is known.
    std::optional<double> expected_rows{};
    // Citus cannot see a spool, and refuses many other statements. If this function is set, such a
    // statement runs on the local copies that the function returns.
    std::function<EphemeralNamedRelation(const TableRead&)> copy_of{};
};

// A RowSink takes a statement's rows as the executor produces them.
class RowSink {
  public:
    virtual ~RowSink() = default;

    // The current memory context lasts until the last row, and `columns` only during this call.
    virtual void begin(TupleDesc columns, double expected_rows) = 0;
    // Returning false ends the statement. Like the body of guarded(), this may raise an error or
    // throw.
    virtual bool accept(TupleTableSlot* row) = 0;
};

// A BlockSink can also take many rows at once, which a plain scan makes use of.
class BlockSink : public RowSink {
  public:
    // The result and the errors are those of accept().
    virtual bool accept_block(const RowBlock& block) = 0;
};

// A ScalarSink takes the single value of a statement, which must be non-NULL and passed by value.
class ScalarSink final : public RowSink {
  public:
    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}

    bool accept(TupleTableSlot* row) override {
        bool is_null = false;
        value = slot_getattr(row, 1, &is_null);
        return true;
    }

    Datum value = 0;
};

// These three functions throw PgRowError if a row causes an error, and PgRefusal if the statement
// does.
void execute(const Statement& statement, RowSink& sink);
Estimate plan_only(const Statement& statement);

std::vector<ColumnType> column_types(const Statement& statement);

}  // namespace infine::pg
