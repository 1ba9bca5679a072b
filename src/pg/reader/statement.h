// Runs our own SQL through SPI: as the caller, read-only, and under the active snapshot.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/source/source.h"
#include "pg/backend/postgres.h"
#include "pg/reader/citus_rewrites.h"
#include "pg/values/column_type.h"
#include "pg/values/row_block.h"

namespace infine::pg {

struct Statement {
    // One SELECT.
    std::string sql;
    std::vector<EphemeralNamedRelation> relations;
    // Set if other statements run some part of it too, such as a LIMIT, and must get the same rows.
    bool needs_fixed_order = false;
    bool is_partitionwise = false;
    // Where it is known better than the planner knows it.
    std::optional<double> expected_rows{};
    // Citus can see no spool, and refuses much else. With this, such a statement runs on copies.
    std::function<EphemeralNamedRelation(const TableRead&)> copy_of{};
};

// Takes a statement's rows as the executor makes them.
class RowSink {
  public:
    virtual ~RowSink() = default;

    // The current memory context lasts until the last row, and `columns` only during this call.
    virtual void begin(TupleDesc columns, double expected_rows) = 0;
    // False ends the statement there. It runs as the body of guarded() does: it may raise or throw.
    virtual bool accept(TupleTableSlot* row) = 0;
};

// A sink that can also take many rows at once, where the statement is a plain scan.
class BlockSink : public RowSink {
  public:
    // As accept().
    virtual bool accept_block(const RowBlock& block) = 0;
};

// For a statement that gives one value, which is not NULL and is passed by value.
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

// These throw PgRowError or PgRefusal, by the cause of an error.
void execute(const Statement& statement, RowSink& sink);
Estimate plan_only(const Statement& statement);

std::vector<ColumnType> column_types(const Statement& statement);

}  // namespace infine::pg
