// Runs our own SQL through SPI: as the caller, read-only, and under the active snapshot.
#pragma once

#include <string>
#include <vector>

#include "core/source/source.h"
#include "pg/backend/postgres.h"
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

// These throw PgRowError or PgRefusal, by the cause of an error.
void execute(const Statement& statement, RowSink& sink);
Estimate plan_only(const Statement& statement);

std::vector<ColumnType> column_types(const Statement& statement);

}  // namespace infine::pg
